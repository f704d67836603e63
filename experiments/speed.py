"""Measure speed: `python experiments/speed.py plain|workers|start|growth [FILE...]`."""

from pathlib import Path

from deap_strip.cli.console import run_script
from deap_strip.cli.experiments import speed

if __name__ == "__main__":
    run_script(lambda: speed(Path(__file__).with_name("run.py")))
