"""Pieces of the notes and errors about a file."""


def counted(count: int, thing: str, things: str = "") -> str:
    return f"{count:,} {thing if count == 1 else things or thing + 's'}"


def shown(text: object) -> str:
    """A piece of the user's file, short enough to quote in a message."""
    text = str(text).strip("\r\n")
    short = text if len(text) <= 60 else text[:57] + "..."
    return '"' + "".join(c if c.isprintable() else ascii(c)[1:-1] for c in short) + '"'


def title_note(rows: list[tuple[int, list[str]]]) -> str:
    text = " ".join(filter(None, rows[0][1]))
    return f"skipped {counted(len(rows), 'line')} above the data, from {shown(text)}"
