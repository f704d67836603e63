"""Our versions of the paper's Figures 3 to 8 and of its two tables."""

from collections.abc import Iterator
from pathlib import Path
from statistics import fmean, median

from matplotlib.figure import Figure

from deap_strip import plots
from deap_strip.errors import InputError
from deap_strip.measures.runs import Results
from deap_strip.plots.style import figure_files, panels
from deap_strip.study import tables
from deap_strip.study.report import layout_panels
from deap_strip.study.spec import Study, parse_study
from deap_strip.study.text_tables import TextTable
from deap_strip.support.sizes import show

_STAND_INS = ("stand-in-4", "stand-in-5")
_FREE = "-non-guillotine"
_INSTANCES_IN_A_CLASS = 5
# The paper's Table 2: NFDH, FFDH, Split, a single-objective GA and its NSGA-II.
_PUBLISHED = {
    ("nice", 25): (133, 118, 138, 106, 106),
    ("nice", 50): (120, 119, 134, 105, 109),
    ("nice", 100): (112, 111, 137, 108, 111),
    ("nice", 200): (110, 108, 138, 108, 113),
    ("nice", 500): (108, 107, 139, 108, 126),
    ("path", 25): (132, 120, 136, 106, 101),
    ("path", 50): (143, 131, 154, 106, 103),
    ("path", 100): (120, 109, 137, 109, 108),
    ("path", 200): (128, 116, 138, 112, 121),
    ("path", 500): (112, 105, 141, 136, 147),
}


def lengths_study(public: Path | None, generations: int | None = None) -> Study:
    """Return the study behind Table 2, on generated instances or on the public ones in a folder."""
    instances: list[dict[str, object]] = []
    for kind, pieces in _PUBLISHED:
        files = sorted(public.glob(f"{kind.title()}*_{pieces}"))[:_INSTANCES_IN_A_CLASS] if public else []
        if public and not files:
            raise InputError(f"{public} has no file such as {kind.title()}1_{pieces}")
        instances += [
            {"file": str(file), "name": f"{kind}-{pieces}-{k}"} for k, file in enumerate(files, 1)
        ] or [
            {"generate": kind, "pieces": pieces, "seed": seed} for seed in range(1, _INSTANCES_IN_A_CLASS + 1)
        ]
    variants: dict[str, dict[str, object]] = {
        name: {"individual": f"init_{name}", "population": 1, "generations": 0}
        for name in ("nfdh", "ffdh", "split")
    }
    variants |= {"nsga2": {"generations": 500}, "memetic": {"method": "memetic", "generations": 20}}
    return parse_study(
        {"instances": instances, "runs": 1, "variants": variants}, Path(), {}, generations=generations
    )


def reproduction_files(paper: Results, lengths: Results, folder: Path) -> dict[Path, str | bytes]:
    """Return the figures and the tables, from the runs of `paper.toml` and of `lengths_study`."""
    files: dict[Path, str | bytes] = {}
    for name, figure in _figures(paper):
        files |= figure_files(figure, folder / name)
    named = {
        "table-1": _best_fronts(paper),
        "table-2": _lengths(lengths),
        "paper-tests": tables.tests(paper, ("hypervolume", "epsilon_multiplicative")),
        "paper-convergence": _convergence(paper),
    }
    return files | {folder / f"{name}.md": table.markdown() for name, table in named.items()}


def _figures(results: Results) -> Iterator[tuple[str, Figure]]:
    figure, axes = layout_panels(results, _STAND_INS[0], 2, columns=2)
    plots.plot_cut_modes(results, instance=_STAND_INS[0], axes=axes)
    yield "figure-3", figure

    for number, instance in enumerate(_STAND_INS, 4):
        figure, axes = panels(1, 2)
        for ax, measure in zip(axes, ("hypervolume", "epsilon_multiplicative"), strict=True):
            plots.plot_convergence(
                results, instance=instance, measure=measure, against="gen", ax=ax
            ).set_title(instance)
        yield f"figure-{number}", figure

    for number, run in enumerate(("median", "best"), 6):
        figure, axes = panels(2, 2)
        for ax, instance in zip(
            axes, (name + mode for name in _STAND_INS for mode in ("", _FREE)), strict=True
        ):
            plots.plot_evolution(results, instance=instance, run=run, ax=ax).set_title(
                f"{instance}, {run} run"
            )
        yield f"figure-{number}", figure

    plans = results.best_front(_STAND_INS[1], "nsga2")
    figure, axes = layout_panels(results, _STAND_INS[1], len(plans))
    for ax, plan in zip(axes, plans, strict=True):
        plots.plot_plan(results.problems[_STAND_INS[1]], plan, ax=ax)
    yield "figure-8", figure


def _best_fronts(results: Results) -> TextTable:
    rows = [
        [
            instance,
            variant,
            ", ".join(f"({show(p.length)}, {p.cuts})" for p in results.best_front(instance, variant)),
        ]
        for instance in results.problems
        for variant in results.by_variant(instance)
    ]
    return TextTable(["instance", "variant", "best front of all runs (length, cuts)"], rows)


def _convergence(results: Results) -> TextTable:
    """Show when the fronts stopped moving, and how often they ended on the best one known."""
    rows = []
    for instance in results.problems:
        for variant, runs in results.by_variant(instance).items():
            last = median(max(run.fronts) for run in runs)
            late = sum(max(run.fronts) > 0.8 * run.configuration["generations"] for run in runs)
            reached = sum(results.final(run, "epsilon_multiplicative") <= 1 for run in runs)
            volume = median(results.final(run, "hypervolume") for run in runs)
            rows.append([instance, variant, len(runs), volume, last, late, reached])
    header = ["instance", "variant", "runs", "median hypervolume", "median last gain (generation)"]
    return TextTable([*header, "still gaining in the last fifth", "ended on the best front"], rows)


def _lengths(results: Results) -> TextTable:
    """Put our mean over each class beside the paper's figure, which is in brackets."""
    rows = []
    for (kind, pieces), (nfdh, ffdh, split, genetic, nsga2) in _PUBLISHED.items():
        runs = [run for run in results.runs if run.instance.startswith(f"{kind}-{pieces}-")]
        ours = {
            v: fmean(results.final(r, "best_length") for r in runs if r.variant == v)
            for v in results.variants
        }
        published = {"nfdh": nfdh, "ffdh": ffdh, "split": split, "nsga2": nsga2}
        cells = [f"{ours[variant]:.0f} ({figure})" for variant, figure in published.items()]
        rows.append([f"{kind.title()} {pieces}", *cells, f"({genetic})", f"{ours['memetic']:.1f}"])
    return TextTable(["class", "NFDH", "FFDH", "Split", "NSGA-II", "GA", "memetic"], rows)
