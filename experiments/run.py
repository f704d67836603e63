"""Run a study: `python -m scoop experiments/run.py [STUDY.toml]`."""

from deap_strip.cli.study import main

if __name__ == "__main__":
    main()
