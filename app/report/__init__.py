"""The HTML report. `recording` watches a run, and `page` writes the file."""
