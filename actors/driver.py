"""Driving a protocol's state machine on the runtime's Node."""

from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass

import trio

from nearclique.protocol.frames import Layout
from nearclique.protocol.messages import Frame, StepName
from nearclique.protocol.outbox import Receivers
from nearclique.protocol.output import Output
from nearclique.protocol.vertex import Step, Vertex
from nearclique.runtime import Node

_STEP_OF_TAG = [step.text for step in StepName for _ in range(2)]


@dataclass(frozen=True)
class Actor:
    """A vertex program. It holds only what every vertex knows from the start: n and the options."""

    algorithm: Callable[[Vertex], Step[Output]]
    layout: Layout
    max_rounds: int | None = None

    async def __call__(self, node: Node) -> Output:
        vertex = Vertex(
            node.id, node.neighbors, node.n, self.layout, lambda: node.random, self.max_rounds
        )
        main, outbox = vertex.start(self.algorithm(vertex)), vertex.outbox
        with closing(vertex):
            while True:
                while vertex.work():
                    await trio.lowlevel.checkpoint()
                if outbox.lanes:
                    _send(node, outbox.take_round())
                if main.step is None and not outbox.lanes:
                    return (main.result or Output())._replace(cut_short=vertex.cut_short)
                mail = await node.next_mail(until=vertex.alarm())
                vertex.deliver(node.round, mail)


def _send(node: Node, frames: list[tuple[Receivers, Frame]]) -> None:
    for to, frame in frames:
        if to is None:
            node.broadcast(frame, step=_STEP_OF_TAG[frame[0]])
        else:
            node.send(to, frame, step=_STEP_OF_TAG[frame[0]])
