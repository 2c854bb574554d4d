"""Watching a run for its report, in bounded memory."""

from nearclique.options import Options
from nearclique.report.film import Film
from nearclique.report.timeline import Timeline
from nearclique.runtime.rounds import Setup
from nearclique.runtime.stats import RoundEvent

MOST_PLAYED = 150
"""The most vertices that the player draws."""


class Recording:
    """An observer of a run on n vertices. `share` is this run's part of the room in the file."""

    def __init__(self, options: Options, n: int, share: float = 1) -> None:
        self.share = share
        self.timeline = Timeline()
        self.film = Film(options.resolved(), n, share) if n <= MOST_PLAYED else None

    @property
    def setup(self) -> Setup:
        """Only the player needs the messages themselves."""
        return Setup(observer=self, record_messages=self.film is not None)

    def __call__(self, event: RoundEvent) -> None:
        self.timeline.add(event)
        if self.film is not None:
            self.film.add(event)
