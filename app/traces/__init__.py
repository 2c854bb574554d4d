"""Traces: a record of every message, written during a run and read afterwards."""
