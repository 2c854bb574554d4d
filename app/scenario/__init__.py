"""Scenario files: their model, their graphs and their runs."""

from nearclique.scenario.loading import load_scenario, shipped_scenarios
from nearclique.scenario.model import Combination, Run, Scenario
from nearclique.scenario.outcome import CombinationOutcome, Repeat, ScenarioOutcome
from nearclique.scenario.running import run_scenario

__all__ = [
    "Combination",
    "CombinationOutcome",
    "Repeat",
    "Run",
    "Scenario",
    "ScenarioOutcome",
    "load_scenario",
    "run_scenario",
    "shipped_scenarios",
]
