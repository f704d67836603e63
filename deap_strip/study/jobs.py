"""One run of a study, as a task that any worker can do."""

import traceback
from typing import Any, NamedTuple

from deap import base

from deap_strip import __version__
from deap_strip.errors import StripError, WorkerError, place, shorten
from deap_strip.measures.runs import Run
from deap_strip.model.problem import Problem
from deap_strip.search_run import SearchRun
from deap_strip.slicing.gene import format_gene
from deap_strip.study import store
from deap_strip.study.reuse import code_fingerprint, configuration
from deap_strip.study.slots import fill_slots
from deap_strip.study.spec import Study, Variant
from deap_strip.study.warming import warm_variant
from deap_strip.support.parallel import Workers
from deap_strip.toolbox import make_toolbox


class Job(NamedTuple):
    """All that a worker needs for one run. It reads and writes no file."""

    file: store.RunFile
    instance: str
    problem: Problem
    name: str
    variant: Variant
    seed: int
    configuration: dict[str, Any]


def jobs_of(study: Study) -> list[Job]:
    several_modes = len({variant.cut_mode for variant in study.variants.values()}) > 1
    jobs = []
    for instance, original in study.problems.items():
        for name, variant in study.variants.items():
            with place(f"variant {shorten(name)} on {shorten(instance)}"):
                same_mode = variant.cut_mode == original.cut_mode
                problem = original if same_mode else original.replace(cut_mode=variant.cut_mode)
            # The two modes count cuts differently, so their runs are never compared.
            apart = several_modes and not problem.grid.guillotine
            case = f"{instance}-{variant.cut_mode}" if apart else instance
            settings = configuration(problem, variant)
            digest = store.digest([instance, name, settings])
            for seed in study.seeds:
                file = store.RunFile(store.file_name(instance, name, str(seed)), digest, code_fingerprint())
                jobs.append(Job(file, case, problem, name, variant, seed, settings))
    return jobs


def attempt(workers: Workers, job: Job) -> tuple[store.RunFile, Run | str]:
    """Return the job's file with its run, or with a description of its failure."""
    try:
        return job.file, _run(job, workers)
    except WorkerError:
        raise
    except (Exception, SystemExit) as error:
        reason = f"{error}\n" if isinstance(error, StripError) else traceback.format_exc()
        return job.file, f"The run of {job.name} on {job.instance} with seed {job.seed} failed:\n{reason}"


def variant_toolbox(problem: Problem, variant: Variant) -> base.Toolbox:
    options = variant.options
    toolbox = make_toolbox(
        problem,
        method=options.method,
        algorithm=options.algorithm,
        pm=options.pm,
        indicator=options.indicator,
    )
    fill_slots(toolbox, variant.slots, problem, options.pm)
    return toolbox


def _run(job: Job, workers: Workers) -> Run:
    problem, options = job.problem, job.variant.options
    toolbox = variant_toolbox(problem, job.variant)
    warm_variant(job.variant)
    run = SearchRun(
        toolbox,
        budget=options.budget,
        seed=job.seed,
        workers=workers,
        population=options.population,
        pc=options.pc,
        focus=job.variant.focus,
    )
    run.perform()
    record = run.record
    if record.archive.points[0][0] > problem.material_ceiling:
        record.archive.entries[0].plan()  # Its StockError says how much is missing.
    # Plans beyond the stock stand in a front only until there is one within it.
    fronts = {
        number: [point for point in front if point[0] <= problem.material_ceiling] or front
        for number, front in record.fronts.items()
    }
    return Run(
        instance=job.instance,
        variant=job.name,
        seed=job.seed,
        configuration=job.configuration,
        version=__version__,
        logbook={column: record.logbook.select(column) for column in record.logbook.header},
        fronts=fronts,
        genes=[format_gene(entry.found) for entry in record.archive.entries[: len(fronts[max(fronts)])]],
        survival=record.survival(),
    )
