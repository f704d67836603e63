"""The public names, the examples and the code in the docs."""

import importlib
import re
import shlex
import shutil

import pytest
from support import ROOT, python

DOCS = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.mark.parametrize("package", ["", ".operators", ".plots", ".study"])
def test_public_names_load_and_are_documented(package):
    module, reference = (
        importlib.import_module(f"deap_strip{package}"),
        (ROOT / "docs" / "python.md").read_text("utf-8"),
    )
    for name in module.__all__:
        assert getattr(module, name) is not None and re.search(rf"`{name}\b", reference), name


def test_the_plain_deap_loop():
    path = ROOT / "examples" / "plain_deap_loop.py"
    assert len(path.read_text().splitlines()) < 30
    assert re.fullmatch(r"(Plan\(length=[\d.]+, cuts=\d+\)\n)+", python(path).stdout)


@pytest.mark.parametrize("doc", DOCS, ids=lambda path: path.name)
def test_links_lead_somewhere(doc):
    for target in re.findall(r"\]\((?!http)([^)#]+)", doc.read_text(encoding="utf-8")):
        assert (doc.parent / target).exists(), target


@pytest.mark.parametrize("doc", DOCS, ids=lambda path: path.name)
def test_code_in_the_docs_runs(doc, tmp_path):
    """Run the Python, the study files and the commands on examples, in order and on a small budget."""
    for folder in ("examples", "experiments"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    for language, code in re.findall(r"```(\w+)\n(.*?)```", doc.read_text(encoding="utf-8"), re.DOTALL):
        commands = []
        if language == "python":
            commands = [["-c", re.sub(r"\btime=\d+", "generations=1", code)]]
        elif language == "toml":
            (tmp_path / "examples" / "shown.toml").write_text(code, encoding="utf-8")
            commands = [["-c", "import deap_strip.study as s; s.read_study('examples/shown.toml')"]]
        for line in code.replace("\\\n", " ").splitlines() if language == "sh" else ():
            words = shlex.split(line, comments=True)
            if words[:1] == ["deap-strip"]:
                commands.append(
                    ["-m", "deap_strip", *words[1:], *["--generations", 1] * (words[1] == "solve")]
                )
            elif "experiments/run.py examples/" in line:
                quick = ["--runs", 2, "--generations", 2, "--no-figures"]
                commands.append([*words[words.index("experiments/run.py") :], *quick])
        for command in commands:
            outcome = python(*command, cwd=tmp_path)
            assert outcome.returncode == 0, f"{command}\n{outcome.stderr}"
