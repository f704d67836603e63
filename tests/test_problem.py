from fractions import Fraction

import pytest

from deap_strip import InputError, Item, Problem


def test_decimals_land_on_one_exact_grid():
    grid = Problem([Item(0.1, "0.7"), Item("1/8", 0.25)], 0.3, kerf=0.05).grid
    assert (grid.scale, grid.width, grid.kerf) == (40, 14, 2)
    assert grid.sizes.tolist() == [[30, 6], [12, 7]]


def test_the_default_tolerance_is_for_rounded_data_only():
    assert Problem([Item(4, 3)], 10).tolerance == 0
    assert Problem([Item(4.5, 3)], 10).tolerance == Fraction(1, 100_000)


@pytest.mark.parametrize(
    ("items", "options", "bound"),
    [
        ([Item(3, 3, 4)], {}, 6),  # By area, in steps of 3.
        ([Item(2, 30)], {}, 30),
        ([Item(6, 7, 3)], {}, 18),  # No two lie side by side.
        ([Item(10, 5, 2, rotatable=False)], {"kerf": 1}, 11),
    ],
)
def test_length_bound(items, options, bound):
    assert Problem(items, 10, **options).length_bound == bound


@pytest.mark.parametrize(
    "size",
    ["nan", "inf", "1/0", "1e999999999", "1e10", "-1", 0, "1e-13", True, None, "1" * 50, 10**5000],
    ids=lambda size: type(size).__name__,
)
def test_bad_sizes_are_refused(size):
    with pytest.raises(InputError, match="the width"):
        Item(size, 1)


def test_limits():
    with pytest.raises(InputError, match="quantity"):
        Item(1, 1, 99_999_999_999)
    with pytest.raises(InputError, match="100,002 pieces"):
        Problem([Item(1, 1, 50_001)] * 2, 10)
    with pytest.raises(InputError, match="too many digits"):
        Problem([Item("0.000000000001", 10**9)], 10)
    with pytest.raises(InputError, match="no room"):
        Problem([Item(1, 1)], 10, trim=5)
    with pytest.raises(InputError, match="tolerance"):
        Problem([Item(1, 1)], 10, tolerance=1)


def test_a_misfit_is_named_with_a_way_out():
    with pytest.raises(InputError, match=r"'door' .* width 10: let it rotate"):
        Problem([Item(12, 3, label="door", rotatable=False)], 10)
