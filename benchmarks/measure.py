"""Shared by the benchmarks: timing, and a folder of graphs with its table of best known sizes."""

import csv
import gc
import time
from pathlib import Path

import nearclique


def cpu_seconds(work, *arguments, **keywords):
    """(CPU seconds of all threads, the work's result). Earlier garbage is not charged to it."""
    gc.collect()
    began = time.process_time()
    result = work(*arguments, **keywords)
    return time.process_time() - began, result


def reference_rows(folder):
    """The rows of the folder's reference.tsv: `file`, and `best_at_ε` for each ε."""
    with (Path(folder) / "reference.tsv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file, delimiter="\t"))


def graphs_in(folder):
    for row in reference_rows(folder):
        yield row, nearclique.read_graph(Path(folder) / row["file"])
