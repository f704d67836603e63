"""Compare with the peers: `python experiments/benchmark.py FILE...`."""

from harness.scripts import benchmark

from deap_strip.cli.console import run_script

if __name__ == "__main__":
    run_script(benchmark)
