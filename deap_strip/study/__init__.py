"""Many runs: specify them, run or resume them, and report on them."""

from typing import TYPE_CHECKING

from deap_strip.lazy import lazy_names

if TYPE_CHECKING:
    from deap_strip.study.report import write_report
    from deap_strip.study.running import run_study
    from deap_strip.study.spec import read_study
    from deap_strip.study.store import read_results

_NAMES = {"report": "write_report", "running": "run_study", "spec": "read_study", "store": "read_results"}

__all__ = ["read_results", "read_study", "run_study", "write_report"]

__getattr__ = lazy_names(__name__, _NAMES)
