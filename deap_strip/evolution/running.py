"""A run: from its starts, through the loop, to the end of its budget."""

import sys
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from deap import base

from deap_strip.evolution.guards import guarded
from deap_strip.evolution.logbook import Record
from deap_strip.evolution.loop import Generation, evolve, require_portable_work
from deap_strip.evolution.options import Options
from deap_strip.model.focus import Focus
from deap_strip.model.problem import Problem
from deap_strip.slicing.gene import Individual, recast
from deap_strip.support.parallel import Workers
from deap_strip.support.seeds import seeded

# On a huge order, building the starts must leave most of the time to the search.
_SHARE_OF_TIME_FOR_STARTS = 0.2
_WHOLE_FRONT = Focus()


def run_search(
    problem: Problem,
    toolbox: base.Toolbox,
    options: Options,
    record: Record,
    workers: Workers,
    watch: Callable[[dict[str, Any]], object] | None = None,
    *,
    focus: Focus = _WHOLE_FRONT,
    starts: Sequence[Individual] = (),
) -> None:
    """Run the loop into `record` until the budget is spent or the best plan is proved.

    `watch` gets each row of the logbook, and may return True to stop or a new focus.
    """
    toolbox = guarded(toolbox, problem.piece_count)
    if workers.count > 1:
        toolbox.register("map", workers.map)
    budget, brood = options.evaluations or sys.maxsize, _brood(options, workers)

    def generations_from(individuals: list[Individual]) -> Iterator[Generation]:
        assert options.population and options.pc is not None
        return evolve(
            toolbox,
            individuals,
            size=options.population,
            brood=lambda: min(brood, budget - record.evaluations),
            pc=options.pc,
            focus=focus,
            first=max(1, record.generation + 1),
        )

    with seeded(options.seed):
        first = _first_individuals(toolbox, list(starts), options, record)
        if workers.count > 1:
            require_portable_work(toolbox, first[0], workers)
        generations, before = generations_from(first), record.seconds
        while True:
            record.add(next(generations))
            answer = watch and watch(record.logbook[-1])
            if isinstance(answer, Focus) and answer != focus:
                # The population may have left the new region behind, but the archive has not.
                focus = answer
                generations = generations_from(list(map(toolbox.clone, record.archive.individuals)))
            stopped = answer and not isinstance(answer, Focus)
            # Stopping half a generation early ends the run as near to its time as can be.
            now = record.seconds
            out_of_time = options.time is not None and now + (now - before) / 2 >= options.time
            spent = record.generation == options.generations or record.evaluations >= budget
            material_alone = options.algorithm == "length" or (
                focus.cut_price == 0 and focus.most_cuts is None
            )
            if stopped or out_of_time or spent or record.is_proved(material_alone=material_alone):
                return
            before = now


def _brood(options: Options, workers: Workers) -> int:
    """A burst is long, so a memetic brood is small. Only on the clock may it depend on the workers."""
    if options.method == "paper":
        return options.population or 1
    return 2 * max(2, workers.count if options.time else 0)


def _first_individuals(
    toolbox: base.Toolbox, given: list[Individual], options: Options, record: Record
) -> list[Individual]:
    """Fill the population up from the `given` individuals, with at least one new one."""
    made = [toolbox.individual()]
    while len(given) + len(made) < min(options.population or 1, options.evaluations or sys.maxsize):
        if options.time is not None and record.seconds > _SHARE_OF_TIME_FOR_STARTS * options.time:
            break
        made.append(toolbox.individual())
    return recast(given, type(made[0])) + made
