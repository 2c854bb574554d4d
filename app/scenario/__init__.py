"""Scenario files: their model, their graphs and their runs."""
