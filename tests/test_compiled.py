import sys

import numpy as np
import pytest
from support import python, random_genes

from deap_strip import GeneError, Individual, check_gene, generate, make_toolbox
from deap_strip.support.compiled import kernel_sources

MODULES = {
    "__init__.py": "",
    "search/moves.py": "from deap_strip.problem import (\n    WIDTH,\n)\n\n@compiled\ndef move(): ...\n",
    "problem.py": "from deap_strip.support import limits\nWIDTH = limits.MOST\n",
    "support/limits.py": "MOST = 1\n",
    "cli.py": "from deap_strip.search.moves import move\n",
}
PROBLEM = generate("nice", 400)


@pytest.mark.parametrize("edited", ["search/moves.py", "problem.py", "support/limits.py", "cli.py"])
def test_the_cache_follows_what_kernels_import_and_nothing_else(tmp_path, edited):
    for name, text in MODULES.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
    before = kernel_sources(tmp_path)
    (tmp_path / edited).write_text(MODULES[edited] + "OTHER = 2\n")
    assert (kernel_sources(tmp_path) == before) == (edited == "cli.py")


@pytest.mark.parametrize("stranger", [None, 1.0, "1", 2**70, 256, -3, [1]])
@pytest.mark.parametrize("in_bits", [False, True])
def test_a_list_with_a_stranger_is_refused_and_left_alone(stranger, in_bits):
    toolbox, gene = make_toolbox(generate("nice", 2)), Individual([0, 1, -1], [0, 1])
    (gene.rotations if in_bits else gene)[1] = stranger
    before, other = repr(gene), Individual([1, 0, -1], [0, 0])
    actions = [check_gene, toolbox.evaluate]
    if not in_bits:
        actions.append(lambda each: toolbox.mate(other, each))
    for action in actions:
        with pytest.raises(GeneError):
            action(gene)
    assert repr(gene) == before and other == Individual([1, 0, -1], [0, 0])


def test_numpys_integers_and_arrays_of_bits_evaluate_alike():
    evaluate, (gene,) = make_toolbox(PROBLEM).evaluate, random_genes(PROBLEM, 1)
    twin, other = Individual(np.array(gene), gene.rotations), Individual(gene)
    other.rotations = np.array(gene.rotations)
    assert evaluate(gene) == evaluate(twin) == evaluate(other) and gene == twin == other


def test_work_in_place_neither_leaks_nor_loses_a_reference():
    toolbox, genes = make_toolbox(PROBLEM), random_genes(PROBLEM, 2)
    large = [token for gene in genes for token in gene if token > 256]
    before = list(map(sys.getrefcount, large))
    for _ in range(20):
        for gene in toolbox.mate(*genes):
            toolbox.evaluate(*toolbox.mutate(gene))
    assert list(map(sys.getrefcount, large)) == before


@pytest.mark.slow
def test_the_papers_method_also_runs_uncompiled(monkeypatch):
    script = (
        "from deap_strip import *; print(solve(generate('nice', 9), method='paper', generations=3).plans)"
    )
    compiled = python("-c", script).stdout
    monkeypatch.setenv("NUMBA_DISABLE_JIT", "1")
    assert python("-c", script).stdout == compiled != ""
