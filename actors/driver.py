"""Driving a protocol's state machine on the runtime's Node."""

from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass

import trio

from nearclique.protocol.frames import Layout
from nearclique.protocol.messages import StepName
from nearclique.protocol.output import Output
from nearclique.protocol.vertex import Step, Task, Vertex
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
        with closing(vertex):
            output = await _drive(node, vertex, vertex.start(self.algorithm(vertex)))
        return (output or Output())._replace(cut_short=vertex.cut_short)


async def _drive(node: Node, vertex: Vertex, main: Task[Output]) -> Output | None:
    outbox = vertex.outbox
    while True:
        while vertex.work():
            await trio.lowlevel.checkpoint()
        if outbox:
            for to, frame in outbox.take_round():
                if to is None:
                    node.broadcast(frame, step=_STEP_OF_TAG[frame[0]])
                else:
                    node.send(to, frame, step=_STEP_OF_TAG[frame[0]])
        if main.step is None and not outbox:
            return main.result
        mail = await node.next_mail(until=vertex.alarm)
        vertex.deliver(node.round, mail)
