"""Measure speed: `python experiments/speed.py plain|workers|start|growth [FILE...]`."""

from pathlib import Path

from harness.scripts import speed

from deap_strip.cli.console import run_script

if __name__ == "__main__":
    run_script(lambda: speed(Path(__file__).with_name("run.py")))
