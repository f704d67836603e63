"""Reproduce the paper's figures and tables: `python experiments/reproduce.py`."""

from pathlib import Path

from reproduction.command import reproduce

from deap_strip.cli.console import run_script

if __name__ == "__main__":
    run_script(lambda: reproduce(Path(__file__).with_name("paper.toml")))
