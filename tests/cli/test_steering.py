"""`solve` with a region, from stored plans, and its destination."""

import itertools
import re
import signal

import pytest
from support import ROOT

from deap_strip import Item, Problem, Stock, check_front, generate, read_front, solve
from deap_strip.cli import deadline, destination
from deap_strip.cli.region import most_material

EXAMPLES = ROOT / "examples"
ROLL = ["solve", EXAMPLES / "cabinet.csv", "--width", 1220, "--kerf", 3, "--workers", 1]
KITCHEN = [
    "solve",
    ROOT / "tests" / "three_materials.csv",
    "--stock",
    EXAMPLES / "stock.csv",
    "--each-material",
    "--workers",
    1,
]
RANDOM_PLANS = ["--method", "paper", "--generations", 0]


def covers(later, earlier):
    return all(any(p.material <= q.material and p.cuts <= q.cuts for p in later.plans) for q in earlier.plans)


def fronts_in(folder):
    return {path.parent.name: read_front(path) for path in folder.rglob("front.json")}


@pytest.fixture
def slow_clock(monkeypatch):
    """Let each generation take 16 s."""
    monkeypatch.setattr(destination, "monotonic", itertools.count(0, 16).__next__)


@pytest.mark.parametrize(
    ("text", "leftover_value", "material"),
    [
        ("3 sheets", 1, 120),
        ("1 sheet", 0, 40),
        ("2,5sheets", 1, 100),
        ("5 m", 1, 100),
        ("5000", 0.5, 110),
        ("5000", 0, 120),
    ],
)
def test_the_most_length_on_sheets(text, leftover_value, material):
    stock = [Stock(500, 900, 1, price=3), Stock(1000, 2000, price=40)]
    problem = Problem([Item(100, 200)], stock=stock, leftover_value=leftover_value, unit="mm")
    assert most_material(text, problem, None) == pytest.approx(material)


def test_a_bare_number_that_may_mean_sheets_gets_a_note(capsys):
    most_material("3", Problem([Item(100, 200)], stock=Stock(1000, 2000)), None)
    assert '"3 sheets"' in capsys.readouterr().err


def test_the_marked_plan_is_in_the_region(cli, tmp_path):
    cli(*ROLL, "--generations", 2, "--out", tmp_path)
    shortest = read_front(tmp_path / "front.json").plans[0]
    wishes = ["--most-length", f"{shortest.length / 1000}m", "--material-price", 0, "--cut-price", 1]
    code, table, _ = cli(*ROLL, *wishes, "--generations", 0, "--start", tmp_path, "--out", tmp_path)
    front = read_front(tmp_path / "front.json")
    marked = front.plans[int(re.search(r"(?m)^ *(\d+) .*<- cheapest in the region", table)[1]) - 1]
    assert code == 0 and marked == [plan for plan in front.plans if plan.length <= shortest.length][-1]
    assert len((tmp_path / "cuts.csv").read_text().splitlines()) == 1 + marked.cuts


@pytest.mark.parametrize(("most", "verdict"), [(5, ", and none can"), (41, " so far")])
def test_a_region_that_no_plan_reaches_gets_the_nearest(cli, tmp_path, most, verdict):
    code, table, _ = cli(*ROLL, *RANDOM_PLANS, "--most-cuts", most, "--out", tmp_path)
    plans = read_front(tmp_path / "front.json").plans
    assert code == 0 and "<- nearest" in table
    assert (
        f"no plan reaches the region of at most {most} cuts{verdict}. The nearest is plan {len(plans)}:"
        in table
    )


@pytest.mark.parametrize(
    ("command", "start"), [(ROLL, "front.json"), (KITCHEN, "")], ids=["roll", "materials"]
)
def test_a_start_in_the_output_folder_is_never_worsened(cli, tmp_path, command, start):
    cli(*command, "--generations", 1, "--out", tmp_path)
    before = fronts_in(tmp_path)
    assert cli(*command, *RANDOM_PLANS, "--start", tmp_path / start, "--out", tmp_path)[0] == 0
    assert before and all(covers(fronts_in(tmp_path)[name], front) for name, front in before.items())

    code, table, message = cli(*command, "--kerf", 4, "--start", tmp_path / start, "--out", tmp_path)
    assert (code, table) == (2, "") and re.search("error: .*front.json.*kerf", message)


def test_one_front_starts_its_own_material(cli, tmp_path):
    cli(*KITCHEN, "--generations", 1, "--out", tmp_path)
    start = tmp_path / "Oak-veneer-19" / "front.json"
    before = read_front(start)
    code, _, message = cli(*KITCHEN, *RANDOM_PLANS, "--start", start, "--out", tmp_path)
    assert (
        code == 0
        and covers(read_front(start), before)
        and "no plans for 'White melamine 18', 'Hard" in message
    )


def files_in(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.fixture
def kill_at_checkpoint(cli, monkeypatch, slow_clock):
    save = destination.Destination.save_checkpoint

    def cut_the_power(folder, fronts):
        save(folder, fronts)
        raise SystemExit(9)

    def run(*command):
        with monkeypatch.context() as patch:
            patch.setattr(destination.Destination, "save_checkpoint", cut_the_power)
            assert cli(*command)[0] == 9

    return run


@pytest.mark.parametrize("command", [ROLL, KITCHEN], ids=["roll", "materials"])
@pytest.mark.parametrize("finished_is_better", [True, False])
def test_a_killed_rerun_keeps_the_result_and_both_are_gone_on_from(
    cli, tmp_path, kill_at_checkpoint, command, finished_is_better
):
    good = ["--generations", 2]
    cli(*command, *(good if finished_is_better else RANDOM_PLANS), "--out", tmp_path)
    files = files_in(tmp_path)
    finished = fronts_in(tmp_path)
    kill_at_checkpoint(*command, *(RANDOM_PLANS if finished_is_better else good), "--out", tmp_path)
    assert files.items() < files_in(tmp_path).items()
    path = max(tmp_path.rglob("checkpoint.json"), key=lambda path: len(path.parts))
    check_front(saved := read_front(path))

    assert cli(*command, *RANDOM_PLANS, "--start", tmp_path, "--out", tmp_path)[0] == 0
    after = fronts_in(tmp_path)
    assert covers(after[path.parent.name], saved)
    assert all(covers(after[name], front) for name, front in finished.items())
    assert files_in(tmp_path).keys() == files.keys()


@pytest.mark.parametrize("command", [ROLL, KITCHEN], ids=["roll", "materials"])
def test_a_first_runs_checkpoint_is_exported_and_gone_on_from(cli, tmp_path, kill_at_checkpoint, command):
    kill_at_checkpoint(*command, *RANDOM_PLANS, "--out", tmp_path)
    assert {path.name for path in files_in(tmp_path)} == {"checkpoint.json"}
    assert cli("export", tmp_path, "--format", "labels")[0] == 0
    assert cli(*command, *RANDOM_PLANS, "--start", tmp_path / "front.json", "--out", tmp_path)[0] == 0


def test_an_interrupted_search_replaces_only_a_result_that_it_went_on_from(cli, tmp_path, monkeypatch):
    monkeypatch.setattr(destination.Checkpoints, "offer", lambda *_: signal.raise_signal(signal.SIGINT))
    command = [*ROLL, *RANDOM_PLANS, "--out", tmp_path]
    assert cli(*command)[0] == 0
    files = files_in(tmp_path)
    code, _, message = cli(*command, "--seed", 2)
    assert code == 0 and "checkpoint.json" in message and files.items() < files_in(tmp_path).items()
    assert "wrote report.html" in cli(*command, "--start", tmp_path)[2]
    assert files_in(tmp_path).keys() == files.keys()


def test_checkpoints_are_written_when_due_and_a_fault_does_not_end_the_search(slow_clock, capsys):
    saved = []

    def save(state):
        if state == "locked":
            raise PermissionError(13, "Permission denied", "front.json")
        saved.append(state)

    keeper = destination.Checkpoints(save, seconds=100)
    for state in ("first", "first", "locked", "locked", "second", "too near the end"):
        keeper.offer(state, lambda state=state: state)
    assert saved == ["first", "second"] and capsys.readouterr().err.count("front.json: Permission") == 1


def test_columns_settle_a_list(cli, write, tmp_path):
    command = ["solve", write("Name,Length,Width,Zq\nDoor,700,300,4\nShelf,560,250,2\n"), "--width", 900]
    code, _, message = cli(*command, "--out", tmp_path)
    columns = re.search(r'--columns "(quantity=Zq)"', message)[1]
    assert code == 2 and cli(*command, "--columns", columns, *RANDOM_PLANS, "--out", tmp_path)[0] == 0
    assert read_front(tmp_path / "front.json").problem.piece_count == 6


@pytest.mark.parametrize(
    ("pieces", "plans", "seconds_for_a_plan", "last_second"),
    [
        (100, 20, 9, 20),
        (1000, 20, 0.02, 17),
        (50_000, 1, 0.3, 17),
        (50_000, 40, 0.3, 15),
        (50_000, 40, 0.6, 10),
    ],
)
def test_a_huge_order_leaves_time_for_its_files(monkeypatch, pieces, plans, seconds_for_a_plan, last_second):
    twenty_seconds, front = deadline.Deadline(0, 20), solve(generate("nice", 1), generations=0)
    monkeypatch.setattr(deadline, "monotonic", iter([0, seconds_for_a_plan]).__next__)
    twenty_seconds.calibrate(pieces, lambda: front)
    monkeypatch.setattr(deadline, "monotonic", itertools.count(1).__next__)
    assert sum(not twenty_seconds.is_near([(pieces, plans)]) for _ in range(99)) == last_second
