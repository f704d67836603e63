"""Reproduce the paper's figures and tables, and ours: `python experiments/reproduce.py`."""

from reproduction.command import reproduce

from deap_strip.cli.console import run_script

if __name__ == "__main__":
    run_script(reproduce)
