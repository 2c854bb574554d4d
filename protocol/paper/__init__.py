"""`paper`: DistNearClique to the letter. Start reading at `program.py`."""
