"""A user's text as the page shows it."""

from nearclique.cli.terminal import printable


def plain(value: object, most: int = 80) -> str:
    """One line of at most `most` characters, with control characters spelled out.

    The middle gives way, since long names such as paths and addresses differ at their ends.
    """
    text = str(value)
    if len(text) > 2 * most:
        text = text[:most] + text[-most:]
    text = printable(text)
    return text if len(text) <= most else f"{text[: most // 2]}…{text[-((most - 1) // 2) :]}"
