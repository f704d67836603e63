"""Running a study: only what is not stored yet, each run stored as soon as it ends."""

import warnings
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from deap_strip.errors import require_choice
from deap_strip.formats.files import PathLike
from deap_strip.measures.runs import Run
from deap_strip.study import store
from deap_strip.study.jobs import RunJob, runs_of
from deap_strip.study.performing import attempt
from deap_strip.study.resuming import Backlog
from deap_strip.study.spec import Study
from deap_strip.study.warming import warm_variant
from deap_strip.support.atomic import leftover_drafts, prepare_folder, write_files
from deap_strip.support.choices import DISTRIBUTIONS
from deap_strip.support.parallel import Workers, start_workers
from deap_strip.warm_up import warm_workers


def run_study(
    study: Study,
    folder: PathLike,
    *,
    distribute: str = "runs",
    workers: int | None = None,
    on_progress: Callable[[int, int], object] | None = None,
    on_note: Callable[[str], object] | None = None,
) -> list[str]:
    """Run what `folder` does not hold yet, and return a description of each run that failed.

    Workers get whole `runs`, or each run's `evaluations`. By default they are SCOOP's under its launcher,
    and else local processes on all cores. `on_progress` gets the numbers of ended runs and of all runs.
    `on_note` is told of stored runs that cannot be used as they are. Without it, that is a warning.
    """
    require_choice("`distribute`", distribute, DISTRIBUTIONS)
    folder, jobs = Path(folder), list(runs_of(study))
    prepare_folder(folder / "runs")
    drafts = [path for name in ("", "runs", *store.REPORT_FOLDERS) for path in leftover_drafts(folder / name)]
    for path in (folder / store.SUMMARY, folder / store.FAILURES, *drafts):
        path.unlink(missing_ok=True)
    store.write_index(folder, {job.instance: job.problem for job in jobs}, (job.file.name for job in jobs))
    backlog, note = Backlog(folder, jobs), on_note or warnings.warn
    progress = on_progress or (lambda *_: None)
    progress(len(jobs) - len(backlog), len(jobs))
    backlog.announce(note)
    kernels = {(job.variant.options.method, job.problem.cut_mode) for job in backlog.due()}
    for job in {job.name: job for job in backlog.due()}.values():  # So that the workers need not all compile.
        warm_variant(job.variant, job.problem)
    failures: list[str] = []
    with start_workers(workers) as pool:
        for method, cut_mode in kernels if distribute == "evaluations" else ():
            warm_workers(pool, method, cut_mode)
        while due := backlog.due():  # A replay that differs makes more runs due.
            for file, outcome in _outcomes(due, pool, distribute):
                backlog.settle(file, outcome if isinstance(outcome, Run) else None)
                if isinstance(outcome, str):
                    failures.append(outcome)
                    write_files({folder / store.FAILURES: "\n".join(failures)})
                progress(len(jobs) - len(backlog), len(jobs))
            backlog.conclude(note)
    return failures


def _outcomes(
    jobs: list[RunJob], pool: Workers, distribute: str
) -> Iterator[tuple[store.RunFile, Run | str]]:
    if distribute == "runs":
        return pool.as_completed(partial(attempt, Workers()), jobs)
    return map(partial(attempt, pool), jobs)
