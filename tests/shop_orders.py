"""Random orders with what a workshop adds: matched sets, defects and sheets with their own trim."""

import random
from dataclasses import replace

from support import random_stock_problem

from deap_strip import Defect, InputError, Item


def shop_problem(seed, *, most_items=7):
    """Return `random_stock_problem` with some of those. What cannot be cut is drawn again."""
    rng, plain = random.Random(seed), random_stock_problem(seed, most_items=most_items)
    while True:
        try:
            return _with_features(plain, rng)
        except InputError:
            continue


def _with_features(problem, rng):
    unit = (problem.width - 2 * problem.trim) / 20

    def defects(length, width):
        return [
            Defect(
                length * rng.randrange(8) / 8,
                width * rng.randrange(8) / 8,
                *rng.choices((unit / 8, unit, 3 * unit), k=2),
            )
            for _ in range(rng.randint(1, 4))
        ]

    items = list(problem.items)
    for name in "ab"[: rng.randint(0, 2)]:
        quantity, shared, side_by_side = rng.randint(1, 2), rng.randint(2, 6) * unit, rng.random() < 0.4
        for _ in range(rng.randint(1, 3)):
            own, other = rng.randint(2, 5) * unit, shared - unit * (rng.random() < 0.2)
            sides = (own, other) if side_by_side else (other, own)
            items.insert(rng.randint(0, len(items)), Item(*sides, quantity, match=name))
    is_flawed = rng.random() < 0.7
    if not problem.stock:
        return problem.replace(items=items, defects=defects(60 * unit, problem.width) if is_flawed else ())
    stock = [replace(sheet, trim=rng.choice((None, None, 0, unit))) for sheet in problem.stock]
    for _ in range(rng.randint(1, 6) if is_flawed else 0):
        sheet = rng.choice(stock)
        flaws = defects(sheet.length, sheet.width)
        stock.append(replace(sheet, quantity=1, price=sheet.price * 0.75, defects=flaws))
    return problem.replace(items=items, stock=stock)
