"""Compare with the peers: `python experiments/benchmark.py FILE...`."""

from deap_strip.cli.console import run_script
from deap_strip.cli.experiments import benchmark

if __name__ == "__main__":
    run_script(benchmark)
