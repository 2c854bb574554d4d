"""The sampling stage of `refined`: who explores, and whom it invites."""

from nearclique.protocol.messages import StepName, pack, unpack
from nearclique.protocol.pipelines import exchange
from nearclique.protocol.refined import rules
from nearclique.protocol.refined.group import Group, withdraw
from nearclique.protocol.refined.rules import Parameters
from nearclique.protocol.vertex import Step, TimeUp, Vertex


def estimate_cores(vertex: Vertex) -> Step[tuple[int, dict[int, int], tuple[int, ...]]]:
    """This vertex's core estimate, those of its neighbours, and its neighbours of higher degree."""
    core = len(vertex.neighbors)
    theirs = yield from _exchange_numbers(vertex, 0, core)
    larger = tuple(v for v in vertex.neighbors if (theirs[v], v) > (core, vertex.id))
    for iteration in range(1, rules.CORE_ITERATIONS + 1):
        core = rules.h_index(list(theirs.values()))
        theirs = yield from _exchange_numbers(vertex, iteration, core)
    return core, theirs, larger


def sample(
    vertex: Vertex, core: int, neighbor_cores: dict[int, int], parameters: Parameters
) -> Step[list[Group]]:
    """The stars that this vertex is in: its own if it is sampled, and those that invite it."""
    stars, invitation = [], b""
    if rules.may_sample(core, list(neighbor_cores.values()), parameters) and rules.toss_coins(
        core, parameters, vertex.random()
    ):
        standings = {v: rules.standing(neighbor_cores[v], v, vertex.n) for v in vertex.neighbors}
        least = rules.invitation(core, list(standings.values()), vertex.n)
        invited = {v: (v,) for v, standing in standings.items() if standing >= least}
        stars.append(Group(rules.first_key(vertex.id), None, True, invited))
        invitation = pack(least)
    own = rules.standing(core, vertex.id, vertex.n)
    try:
        invitations = yield from exchange(vertex, StepName.SAMPLE, 0, invitation)
    except TimeUp:
        withdraw(vertex, stars)
        raise
    for root, data in invitations.items():
        if data and own >= unpack(data):
            stars.append(Group(rules.first_key(root), root, True, {}))
    return stars


def _exchange_numbers(vertex: Vertex, key: int, number: int) -> Step[dict[int, int]]:
    data = number.to_bytes(-(-number.bit_length() // 8))
    said = yield from exchange(vertex, StepName.CORES, key, data)
    return dict(zip(said, map(int.from_bytes, said.values()), strict=True))
