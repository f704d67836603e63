"""Reproduce the paper's figures and tables: `python experiments/reproduce.py`."""

from pathlib import Path

from deap_strip.cli.console import run_script
from deap_strip.cli.experiments import reproduce

if __name__ == "__main__":
    run_script(lambda: reproduce(Path(__file__).with_name("paper.toml")))
