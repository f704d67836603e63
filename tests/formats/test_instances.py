import pytest
from support import SHARED, needs_shared

from deap_strip import InputError, read_problem

CLASS = """ 3   PROBLEM CLASS
 2   N. OF ITEMS
 {0}  {0}  RELATIVE AND ABSOLUTE N. OF INSTANCE
 99  10  HBIN,WBIN
 3  {0}  H(I),W(I),I=1,...,N
 5  6

"""


@pytest.mark.parametrize(
    "text",
    [
        "1 2\n10 99\n1 4 3\n2 6.0 5\n",
        "10 99\r\n2\r\n4\t3\r\n\r\n6.000000e+000\t5",
        "2\n10 99\n4 3\n6 5\n",
        "2\n10 99\n1 4 3\n2 6 5\n",
        "2\n10\n0 4 3\n1 6 5\n",
        "2\n10 99\n1 4 3 1 1 12\n2 6 5 1 1 30\n",
        CLASS.format(4),
    ],
)
def test_every_layout(write, text):
    problem = read_problem(write(text))
    assert (problem.width, [(item.width, item.length) for item in problem.items]) == (10, [(4, 3), (6, 5)])


def test_options_pick_an_instance_and_override_the_width(write):
    path = write(CLASS.format(1) + CLASS.format(2))
    problem = read_problem(path, instance=2, width=20, rotation=False)
    assert (problem.width, problem.items[0].width, problem.items[0].rotatable) == (20, 2, False)
    for instance in (None, 0, 3):
        with pytest.raises(InputError, match="holds 2"):
            read_problem(path, instance=instance)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("3\n10 99\n4 3\n6 5", "line 1: 3 pieces are announced, but 2"),
        ("2\n10 99\n4 3\n\n6 x", "line 5: the length is 'x'"),
        ("2\n10 99\n4 3\n6", "line 4: expected 'w h'"),
        ("2\n10 99\n4 3\n16 15", "line 4: piece 2 .* does not fit"),
        ("99999999999\n10\n0 4 3", "line 1: .* 100,000"),
    ],
)
def test_errors_name_the_line(write, text, message):
    with pytest.raises(InputError, match=message):
        read_problem(write(text))


@needs_shared
@pytest.mark.slow
def test_every_public_file():
    """Their areas tie widths and pieces together, and the peers' table gives both for some."""
    root = SHARED / "instances"
    for path in sorted(root.glob("*/*")):
        family = path.parent.name
        if family == "licences":
            continue
        problem = read_problem(
            path, instance=50 if family == "classes" else None, width=3210 if path.suffix == ".csv" else None
        )
        if family in ("nice_path", "hopper_n"):
            assert problem.area == pytest.approx(problem.width**2, rel=1e-4)
        if family == "nice_path":
            assert problem.piece_count == int(path.name.split("_")[1].replace("t", "000"))
    for line in (SHARED / "reference" / "peers.csv").read_text().splitlines()[1:]:
        name, pieces, width, bound = line.split(",")[:4]
        file, _, instance = name.partition("#")
        problem = read_problem(
            root / file, instance=int(instance or 1), width=width if "csv" in file else None
        )
        assert (problem.piece_count, problem.width) == (int(pieces), int(width))
        assert -(-problem.area // problem.width) == int(bound)
