import matplotlib
import pytest
from matplotlib import font_manager
from support import python

from deap_strip import Item, Problem, export_plan, make_plan, parse_gene


def exported(label, path, **options):
    problem = Problem([Item(300, 500, label=label)], 620)
    return export_plan(problem, make_plan(problem, parse_gene("0 0")), path, **options)[0].read_bytes()


@pytest.mark.parametrize("name", ["plan.png", "plan.pdf"])
def test_the_users_settings_stay_out_of_files_and_are_put_back(tmp_path, name):
    plain = exported("Door", tmp_path / name)
    with matplotlib.rc_context({"text.color": "white", "text.usetex": True, "savefig.bbox": "tight"}):
        before = matplotlib.rcParams.copy()
        assert exported("Door", tmp_path / name) == plain
        assert matplotlib.rcParams.copy() == before


def test_what_a_back_end_sets_while_we_draw_is_kept():
    script = """
import sys, matplotlib
from deap_strip.exports.canvas import settings
with settings({"font.size": 3}):
    matplotlib.interactive(True)
    matplotlib.rcParams["figure.dpi"] = 72
print(matplotlib.is_interactive(), *map(matplotlib.rcParams.get, ("figure.dpi", "font.size")))
print("matplotlib.pyplot" in sys.modules)
"""
    assert python("-c", script).stdout.split() == ["True", "72.0", "10.0", "False"]


def test_chinese_labels_get_an_installed_font(tmp_path):
    if not any("CJK" in path for path in font_manager.findSystemFonts()):
        pytest.skip("needs a Chinese font")
    notes = []
    side, door = (exported(label, tmp_path / "plan.png", on_note=notes.append) for label in ("侧板", "门板"))
    assert side != door and not notes


def test_a_character_that_no_font_has_is_noted(tmp_path, monkeypatch):
    monkeypatch.setattr("deap_strip.exports.canvas._installed_fonts", dict)
    notes = []
    exported("Door \N{TANGUT COMPONENT-001}", tmp_path / "plan.pdf", on_note=notes.append)
    assert len(notes) == 1 and "no installed font has '\N{TANGUT COMPONENT-001}'" in notes[0]
