"""Watching a run for its report, in bounded memory."""

from dataclasses import dataclass, replace

from nearclique.options import Options
from nearclique.report.film import Film
from nearclique.report.timeline import Timeline
from nearclique.runtime.meter import Meter
from nearclique.runtime.rounds import Setup
from nearclique.runtime.stats import RoundEvent

MOST_PLAYED = 150
"""The most vertices that the player draws."""


@dataclass(frozen=True)
class ReportSetup(Setup):
    """Records the messages of a graph that is small enough to be played.

    The choice waits for the meter, because MPI ranks learn the graph's size only as the run starts.
    """

    def meter(self, n: int) -> Meter:
        return Setup.meter(replace(self, record_messages=True) if n <= MOST_PLAYED else self, n)


class Recording:
    """An observer for a `ReportSetup`. `share` is this run's part of the room in the file."""

    def __init__(self, options: Options, n: int, share: float = 1) -> None:
        self.share = share
        self.timeline = Timeline()
        self.film = Film(options.resolved(), n, share) if n <= MOST_PLAYED else None

    def __call__(self, event: RoundEvent) -> None:
        self.timeline.add(event)
        if self.film is not None:
            self.film.add(event)
