"""Running a study: only what is not stored yet, each run stored as soon as it ends."""

import traceback
from collections.abc import Callable
from dataclasses import asdict, replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from deap_strip import __version__
from deap_strip.errors import InputError, StripError, WorkerError, require_choice
from deap_strip.evolution.logbook import LOGBOOK_COLUMNS, Record
from deap_strip.formats.files import PathLike
from deap_strip.formats.front_json import problem_data
from deap_strip.gene import format_gene
from deap_strip.measures.runs import Run
from deap_strip.problem import Problem
from deap_strip.solver import run_search
from deap_strip.study import store
from deap_strip.study.slots import fill_slots
from deap_strip.study.spec import Study, Variant
from deap_strip.support.atomic import prepare_folder, write_files
from deap_strip.support.choices import DISTRIBUTIONS
from deap_strip.support.parallel import Workers, start_workers
from deap_strip.toolbox import make_toolbox
from deap_strip.warm_up import warm_up, warm_workers


class _Job(NamedTuple):
    """All that a worker needs for one run. It reads and writes no file."""

    file: str
    instance: str
    problem: Problem
    name: str
    variant: Variant
    seed: int
    configuration: dict[str, Any]


def run_study(
    study: Study,
    folder: PathLike,
    *,
    distribute: str = "runs",
    workers: int | None = None,
    on_progress: Callable[[int, int], object] | None = None,
) -> list[str]:
    """Run what `folder` does not hold yet, and return a description of each run that failed.

    Workers get whole `runs`, or each run's `evaluations`. By default they are SCOOP's under its launcher,
    and else local processes on all cores. `on_progress` gets the numbers of ended runs and of all runs.
    """
    require_choice("`distribute`", distribute, DISTRIBUTIONS)
    folder, jobs = Path(folder), _jobs(study)
    prepare_folder(folder / "runs")
    for name in (store.SUMMARY, store.FAILURES):
        (folder / name).unlink(missing_ok=True)
    store.write_index(folder, {job.instance: job.problem for job in jobs}, (job.file for job in jobs))
    missing = [job for job in jobs if not _is_stored(folder, job)]
    if on_progress:
        on_progress(len(jobs) - len(missing), len(jobs))
    kernels = {(job.variant.options.method, job.variant.cut_mode) for job in missing}
    for method, cut_mode in kernels:
        warm_up(method, cut_mode)
    failures: list[str] = []
    with start_workers(workers) as pool:
        if distribute == "runs":
            outcomes = pool.as_completed(partial(_attempt, Workers()), missing)
        else:
            for method, cut_mode in kernels:
                warm_workers(pool, method, cut_mode)
            outcomes = map(partial(_attempt, pool), missing)
        for ended, (file, outcome) in enumerate(outcomes, len(jobs) - len(missing) + 1):
            if isinstance(outcome, Run):
                store.write_run(folder, file, outcome)
            else:
                failures.append(outcome)
                write_files({folder / store.FAILURES: "\n".join(failures)})
            if on_progress:
                on_progress(ended, len(jobs))
    return failures


def _jobs(study: Study) -> list[_Job]:
    modes = list(dict.fromkeys(variant.cut_mode for variant in study.variants.values()))
    jobs = []
    for instance, original in study.problems.items():
        for name, variant in study.variants.items():
            problem = original.replace(cut_mode=variant.cut_mode)
            # The two modes count cuts differently, so their runs are never compared.
            case = (
                instance if problem.grid.guillotine or len(modes) == 1 else f"{instance}-{variant.cut_mode}"
            )
            configuration = {
                "problem_digest": store.digest(problem_data(problem)),
                "cut_mode": variant.cut_mode,
                **{key: value for key, value in asdict(variant.options).items() if key != "seed"},
                "slots": {slot: entry and entry.description() for slot, entry in variant.slots.items()},
            }
            for seed in study.seeds:
                file = store.run_file(instance, name, seed, configuration)
                jobs.append(_Job(file, case, problem, name, variant, seed, configuration))
    return jobs


def _is_stored(folder: Path, job: _Job) -> bool:
    try:
        run = store.read_run(folder, job.file)
    except InputError:
        return False
    if run.instance != job.instance:  # A variant in the other cut mode has come or gone.
        store.write_run(folder, job.file, replace(run, instance=job.instance))
    return True


def _attempt(workers: Workers, job: _Job) -> tuple[str, Run | str]:
    try:
        return job.file, _run(job, workers)
    except WorkerError:
        raise
    except (Exception, SystemExit) as error:
        reason = f"{error}\n" if isinstance(error, StripError) else traceback.format_exc()
        return job.file, f"The run of {job.name} on {job.instance} with seed {job.seed} failed:\n{reason}"


def _run(job: _Job, workers: Workers) -> Run:
    problem, options = job.problem, replace(job.variant.options, seed=job.seed)
    toolbox = make_toolbox(
        problem,
        method=options.method,
        algorithm=options.algorithm,
        pm=options.pm,
        indicator=options.indicator,
    )
    fill_slots(toolbox, job.variant.slots, problem, options.pm)
    warm_up(options.method, problem.cut_mode)
    record = Record(problem, toolbox)
    run_search(problem, toolbox, options, record, workers)
    return Run(
        instance=job.instance,
        variant=job.name,
        seed=job.seed,
        configuration=job.configuration,
        version=__version__,
        logbook={column: record.logbook.select(column) for column in LOGBOOK_COLUMNS},
        fronts=record.fronts,
        genes=[format_gene(individual) for individual in record.archive.individuals],
        survival=record.survival(),
    )
