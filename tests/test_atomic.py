import errno
from pathlib import Path

import pytest

from deap_strip import InputError
from deap_strip.support.atomic import prepare_folder, write_files

NAMES = ["report.html", "new.svg", "cuts.csv", "front.json"]


def contents(folder):
    return {path.name: path.read_text() for path in folder.iterdir()}


@pytest.fixture
def folder(tmp_path):
    for name in {*NAMES, "stale.csv"} - {"new.svg"}:
        (tmp_path / name).write_text("old")
    return tmp_path


def test_files_are_replaced_and_stale_ones_removed(folder):
    write_files({folder / name: "new" for name in NAMES}, remove=[folder / "stale.csv", folder / "absent"])
    assert contents(folder) == dict.fromkeys(NAMES, "new")


@pytest.mark.parametrize("held", [*NAMES, "stale.csv"])
def test_a_file_that_is_held_open_leaves_the_folder_as_it_was(folder, monkeypatch, held):
    before, replace = contents(folder), Path.replace

    def as_on_windows(source, target):
        if held in (source.name, target.name):
            raise PermissionError(errno.EACCES, "Access is denied", str(source))
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", as_on_windows)
    with pytest.raises(PermissionError, match="close it") as caught:
        write_files({folder / name: "new" for name in NAMES}, remove=[folder / "stale.csv"])
    assert caught.value.filename == str(folder / held) and contents(folder) == before


def test_a_folder_that_is_denied_is_tried_once(tmp_path, monkeypatch):
    tries = []

    def deny(path, *_, **__):
        tries.append(path)
        raise PermissionError(errno.EACCES, "Access is denied")

    monkeypatch.setattr(Path, "open", deny)
    with pytest.raises(InputError, match="Access is denied"):
        prepare_folder(tmp_path)
    assert len(tries) == 1
