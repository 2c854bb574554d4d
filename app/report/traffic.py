"""The shapes of the traffic chart: bits by step, the fullest edge, and a lane for each step."""

from dataclasses import dataclass
from typing import NamedTuple

from nearclique.report.axes import Axis
from nearclique.report.timeline import Timeline
from nearclique.runtime.stats import Stats

LEFT, RIGHT = 92, 1068
LANE = 15


class Column(NamedTuple):
    left: float
    width: float
    tip: str


@dataclass(frozen=True)
class TrafficChart:
    """Shapes are SVG paths. `bars` and `lanes` have one for each step that sent something."""

    rounds: Axis
    bits: Axis
    load: Axis
    rounds_per_bar: int
    bars: dict[str, str]
    lanes: dict[str, str]
    lanes_top: float
    fullest: str
    columns: list[Column]


def traffic_chart(timeline: Timeline, stats: Stats) -> TrafficChart:
    steps = [step for step, traffic in stats.steps.items() if traffic.messages]
    spans = {
        index: range(
            index * timeline.width + 1, min((index + 1) * timeline.width, stats.rounds) + 1
        )
        for index, held in timeline.bins.items()
        if held.bits
    }
    tallest = max(timeline.bins[index].bits.total() / len(span) for index, span in spans.items())
    rounds = Axis.up_to(stats.rounds, LEFT, RIGHT, 12)
    bits = Axis.covering(tallest, 220, 30)
    lanes_top = bits.start + 10
    load_top = lanes_top + LANE * len(steps) + 40
    load = Axis.covering(max(stats.max_link_bits, stats.budget_bits), load_top + 90, load_top, 3)

    bars, lanes = dict.fromkeys(steps, ""), dict.fromkeys(steps, "")
    fullest, columns = "", []
    for index, span in spans.items():
        held, left, right = timeline.bins[index], rounds.at(span[0] - 1), rounds.at(span[-1])
        gap = min(1.5, (right - left) / 12)
        sides, height = (round(left + gap, 1), round(right - gap, 1)), 0.0
        tip = [f"Round {span[0]:,}" if len(span) == 1 else f"Rounds {span[0]:,} to {span[-1]:,}"]
        for lane, step in enumerate(steps):
            if step in held.bits:
                base, height = height, height + held.bits[step] / len(span)
                bars[step] += _box(*sides, bits.at(base), bits.at(height))
                top = lanes_top + lane * LANE
                lanes[step] += _box(left, right, top + 2, top + LANE - 2)
                tip.append(f"{step}: {held.bits[step]:,} bits")
        fullest += _box(*sides, load.start, load.at(held.fullest))
        tip.append(f"fullest edge: {held.fullest:,} bits")
        columns.append(Column(left, round(right - left, 1), "\n".join(tip)))
    return TrafficChart(
        rounds, bits, load, timeline.width, bars, lanes, lanes_top, fullest, columns
    )


def _box(left: float, right: float, base: float, top: float) -> str:
    return f"M{left:g} {base:g}H{right:g}V{top:g}H{left:g}z"
