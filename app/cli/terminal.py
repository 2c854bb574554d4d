"""Where the command prints: results to standard output, all else to standard error."""

import io
import sys
import unicodedata

from rich.console import Console
from rich.text import Text

from nearclique.runtime.cluster import launched_rank

# Controls, direction overrides and lone surrogates: a terminal would obey them or choke.
_UNSAFE_CATEGORIES = {"Cc", "Cs", "Zl", "Zp"}
_DIRECTION_OVERRIDES = set("\u202a\u202b\u202c\u202d\u202e\u2066\u2067\u2068\u2069")


def console(*, stderr: bool = False) -> Console:
    """A console that never reads markup or emoji codes into a user's text."""
    piped = not (sys.stderr if stderr else sys.stdout).isatty()
    return Console(
        stderr=stderr, markup=False, emoji=False, highlight=False, width=100 if piped else None
    )


def printable(value: object) -> str:
    """A user's text on one line, with anything that a terminal would act on spelled out."""
    return "".join(
        ascii(char)[1:-1]
        if unicodedata.category(char) in _UNSAFE_CATEGORIES or char in _DIRECTION_OVERRIDES
        else char
        for char in str(value)
    )


def tell(kind: str, message: object) -> None:
    """Print a "note", a "warning" or an "error" to standard error."""
    colour = {"note": "cyan", "warning": "yellow", "error": "red"}[kind]
    lines = "\n".join(map(printable, str(message).split("\n")))
    console(stderr=True).print(Text.assemble((f"{kind}: ", colour), lines), soft_wrap=True)


def speaks_for_the_run(engine: str | None) -> bool:
    """False on the MPI ranks other than 0, whose output is dropped from here on."""
    if engine != "mpi" or launched_rank() == 0:
        return True
    sys.stdout = sys.stderr = io.StringIO()
    return False
