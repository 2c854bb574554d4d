"""A row per edge: SNAP, KONECT, CSV, TSV and their relatives."""

import re
from array import array
from collections.abc import Iterable, Iterator
from itertools import islice

import numpy as np

from nearclique.readers import headers
from nearclique.readers.draft import Draft
from nearclique.readers.layout import Layout, find_layout
from nearclique.readers.phrases import counted, shown
from nearclique.readers.source import Source
from nearclique.readers.spelling import review_names
from nearclique.readers.table import DELIMITER_NAMES, SPACES, Row, Table, is_number

_KONECT_KIND = re.compile(r"%\s*(sym|asym|bip)\b")
_KONECT_COUNTS = re.compile(
    r"%\s*(?:sym|asym|bip)\b.*\n%\s*(?P<edges>\d{1,18}) +(?P<vertices>\d{1,18}) +\d"
)
_SNAP_COUNTS = re.compile(
    r"^# *Nodes: *(?P<vertices>\d{1,18}),?\s+Edges: *(?P<edges>\d{1,18})", re.M
)


def parse(source: Source) -> Draft:
    table, draft = Table(source), source.new_draft()
    layout = find_layout(table)
    draft.notes += table.notes + layout.notes
    kind = found[1] if (found := _KONECT_KIND.match(source.head)) else None
    draft.directed = kind == "asym" or source.head.startswith("# Directed graph")
    pairs = _Pairs(table, layout, draft)
    sides = ("left ", "right ") if kind == "bip" else None
    if sides:
        draft.notes.append('named the two sides of a bipartite graph "left 1", "right 1" and so on')

    first: tuple[str, str] | None = None
    lookup = _Lookup(draft)
    for tails, heads in pairs:
        if sides:
            tails, heads = [sides[0] + v for v in tails], [sides[1] + v for v in heads]
        if tails and not first:
            # Only the whole file shows whether its first row is an edge.
            first = tails.pop(0), heads.pop(0)
        draft.tails.extend(lookup(tails))
        draft.heads.extend(lookup(heads))
    settled = layout.header or source.reading.header is False
    if first and (settled or _is_edge(first, layout, draft)):
        draft.join(draft.positions[first[0]], draft.positions[first[1]])
    elif first:
        del layout.body[0]
    if layout.header and source.reading.header is None:
        _note_header_in_use(layout, draft)

    pairs.note_losses()
    _check_declared_counts(source, draft)
    review_names(source, draft)
    return draft


class _Lookup:
    """The positions of many names at once.

    In a large graph nearly every probe of a dict misses the cache. Most large graphs number
    their vertices, and a number can index an array instead.
    """

    _NUMBERS = re.compile(r"(?:(?:0|[1-9][0-9]{0,6}+),)++")

    def __init__(self, draft: Draft) -> None:
        self._positions = draft.positions
        # Position + 1, so that the pages of numbers not in use are never touched.
        self._known = np.zeros(10**7, np.intc)

    def __call__(self, names: list[str]) -> Iterable[int]:
        text = ",".join(names) + ","
        if not self._NUMBERS.fullmatch(text) or text.count(",") != len(names):
            return map(self._positions.__getitem__, names)
        numbers = np.fromstring(text[:-1], np.intc, sep=",")
        new = numbers[self._known[numbers] == 0]
        self._known[new] = [self._positions[str(number)] + 1 for number in new.tolist()]
        return array("i", (self._known[numbers] - 1).tobytes())


class _Pairs:
    """The two ends of each row, with a closer look at every row that is out of line."""

    def __init__(self, table: Table, layout: Layout, draft: Draft) -> None:
        self.table, self.layout, self.draft = table, layout, draft
        self.widths = {layout.width}
        self.half_rows = self.first_half_row = 0
        # An editor may turn a tab into a space, which is plain to see if no name has one.
        self._tabs_as_spaces = table.delimiter == "\t" and not any(
            " " in cell for _, cells in layout.body if len(cells) > 1 for cell in cells
        )

    def __iter__(self) -> Iterator[tuple[list[str], list[str]]]:
        """The first and the second ends of each stretch of rows."""
        header, width, (i, j) = self.layout.header, self.layout.width, self.layout.ends
        for flat, rows in self.table.runs(self.layout.body[0][0], width):
            tails, heads = flat[i::width], flat[j::width]
            for line, cells in rows:
                if len(cells) != width:
                    cells = self._evened((line, cells))
                if cells[i] and cells[j]:
                    tails.append(cells[i])
                    heads.append(cells[j])
                else:
                    self._keep_half(line, cells[i] or cells[j])
            if header and max(i, j) < len(header) and header[i] in tails:
                # Files that were joined repeat their header.
                kept = [e for e in zip(tails, heads, strict=True) if e != (header[i], header[j])]
                tails, heads = [tail for tail, _ in kept], [head for _, head in kept]
            yield tails, heads

    def note_losses(self) -> None:
        layout, notes = self.layout, self.draft.notes
        if self.half_rows:
            rows = counted(self.half_rows, "row")
            first = f"first on line {self.first_half_row}"
            notes.append(f"found no edge in {rows} with an empty end, {first}")
        for line, cells in self.table.commented_out:
            if line > layout.body[0][0] and len(cells) == layout.width:
                notes.append(
                    f"took lines that start with # as comments, such as line {line} "
                    "(put such a name in quotes)"
                )
                break
        names = [headers.plain(name) for name in layout.header or []]
        for _, cells in layout.body:
            if "type" in names and "directed" in map(str.lower, cells):
                self.draft.directed = True
            for i, cell in enumerate(cells):
                if (i > max(layout.ends) and not names and is_number(cell)) or (
                    names[i : i + 1] in (["weight"], ["value"]) and i not in layout.ends
                ):
                    self.draft.weigh(cell)
                elif cell == "{'weight':":
                    self.draft.weighted = True

    def _evened(self, row: Row) -> list[str]:
        (line, cells), source, width = row, self.table.source, self.layout.width
        spaced, needed = self.table.delimiter == SPACES, max(self.layout.ends) + 1
        if len(cells) == 1 and self._tabs_as_spaces and len(words := cells[0].split()) == width:
            return words
        if spaced:
            remarks = (i for i, cell in enumerate(cells) if i >= needed and cell[:1] in "#%{")
            if (remark := next(remarks, None)) is not None:
                return cells[:remark]
        cut = line == source.unended_line and len(cells) < width and len(self.widths) == 1
        if len(cells) >= needed and not cut:
            if source.reading.columns or (self.layout.header and len(cells) < width):
                self.widths.add(len(cells))
                return cells
            # One optional column, such as a weight, is ordinary. Any other raggedness may be
            # neighbour lists, or a delimiter inside a name, and would be misread.
            filled = max(i for i, cell in enumerate(cells) if cell) + 1
            self.widths.add(max(filled, width) if len(cells) > width else len(cells))
            numbers = all(map(is_number, filter(None, cells[width:])))
            if len(self.widths) <= 2 and numbers and not (self.layout.header and filled > width):
                return cells
        text = shown(self.table.delimiter.join(cells))
        found = f"found {counted(len(cells), 'column')}, expected {width} ({text})."
        raise source.error(f"{found} {self._advice(line, cells)}", line)

    def _advice(self, line: int, cells: list[str]) -> str:
        delimiter = self.table.delimiter
        if not self.table.width:
            return "An edge needs two ends: name what separates them with --delimiter."
        if len(cells) == 1 and any(mark in cells[0] for mark in DELIMITER_NAMES):
            return f"The other lines use {DELIMITER_NAMES.get(delimiter, shown(delimiter))}."
        if line == self.table.source.unended_line and len(cells) < self.layout.width:
            return "The file stops within this line, so it is truncated."
        lists = "If each row lists a vertex and its neighbours, pass --format adjlist."
        if len(cells) == 1:
            return f"An edge needs two ends. {lists}"
        return f"Quote a name that holds the delimiter, or pick the ends with --columns. {lists}"

    def _keep_half(self, line: int, name: str) -> None:
        if line == self.table.source.unended_line and not self.half_rows:
            raise self.table.source.error(
                "the file stops within this line, so it is truncated. If not, end the line.", line
            )
        self.half_rows += 1
        self.first_half_row = self.first_half_row or line
        if name:
            self.draft.positions.setdefault(name, len(self.draft.positions))


def _is_edge(ends: tuple[str, str], layout: Layout, rest: Draft) -> bool:
    """Whether the first row is an edge, given all the others. Any doubt goes into the notes."""
    line, cells = layout.body[0]
    if not set(ends) <= set(cells):
        # The first row gave no edge, so this one comes from further down.
        return True
    row = f"line {line}, {shown(', '.join(cells))},"
    doubt = False
    if all(cell.isdecimal() and len(cell) < 19 for cell in cells) and len(cells) in (2, 3):
        n, m = int(cells[0]), int(cells[-1])
        counts = m == len(rest.tails) > 2 and (len(cells) == 2 or cells[0] == cells[1])
        doubt = counts and all(str(v).isdecimal() and float(str(v)) <= n for v in rest.positions)
        if doubt and (m > n or len(cells) != layout.width):
            rest.notes.append(f"took {row} as the graph's size (--no-header keeps it)")
            return False
    elif len(rest.tails) > len(rest.positions) / 2:
        doubt = not any(name in rest.positions or is_number(name) for name in ends)
        if doubt and _stands_out(ends, rest):
            rest.notes.append(f"took {row} as a header (--no-header keeps it)")
            return False
    if doubt:
        rest.notes.append(f"took {row} as an edge (--header skips it)")
    return True


def _stands_out(words: tuple[str, str], rest: Draft) -> bool:
    """Are two words that no other row uses more likely a header than an edge on its own?"""
    if not all(re.fullmatch(r"[^\W\d]+( [^\W\d]+)*", word) for word in words):
        return False
    styles = {_style(str(name)) for name in islice(rest.positions, 1000)}
    if len(rest.tails) > 2 and styles.isdisjoint(map(_style, words)):
        return True
    tails, heads = np.asarray(rest.tails), np.asarray(rest.heads)
    uses = np.bincount(np.concatenate([tails, heads]))
    alone = np.count_nonzero(uses[tails] + uses[heads] == 2)
    return bool(100 * (alone + 1) <= len(tails))


def _style(name: str) -> tuple[bool, bool, bool]:
    return name.islower(), name.isupper(), any(map(str.isdigit, name))


def _note_header_in_use(layout: Layout, draft: Draft) -> None:
    names = [name for i, name in enumerate(layout.header or []) if i in layout.ends]
    if all(name in draft.positions for name in names) and "--no-header" not in str(draft.notes):
        draft.notes.append(
            f"took {shown(', '.join(names))} as a header, though both are vertices too "
            "(--no-header keeps it)"
        )


def _check_declared_counts(source: Source, draft: Draft) -> None:
    found = _KONECT_COUNTS.match(source.head) or _SNAP_COUNTS.search(source.head, 0, 5000)
    if not found or (declared := int(found["edges"])) <= len(draft.tails):
        return
    line = source.head.count("\n", 0, found.end()) + 1
    # A copy that lists each edge once, or drops loops, often keeps the original's comments.
    if source.unended_line or len(draft.positions) < int(found["vertices"]):
        raise source.shortfall(declared, len(draft.tails), "edges", line)
    draft.notes.append(
        f"found {counted(len(draft.tails), 'edge')} where line {line} declares {declared:,}, "
        "so the file may be truncated"
    )
