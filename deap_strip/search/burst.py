"""One burst of the search: the `improve` operator."""

import random
from typing import NamedTuple

import numpy as np

from deap_strip.gene import Individual
from deap_strip.problem import ALONG, Grid, Ints
from deap_strip.search.anneal import anneal
from deap_strip.search.bands import Bands, decode, encode
from deap_strip.search.goal import Goal
from deap_strip.search.parameters import SearchParameters
from deap_strip.search.splice import splice


class Aim(NamedTuple):
    price: float = 0.0
    stretch: float = 0.0
    share: int = 0
    shares: int = 1
    deal: int = 0


def aim_bursts(offspring, pool, grid, tuning):
    shortest = sorted(pool, key=lambda i: i.fitness.values)[: tuning.shortening_bursts + 1]
    bands = Bands.of(encode(shortest[0], grid), grid)
    for other in shortest[1:]:
        bands = splice(bands, Bands.of(encode(other, grid), grid), shortest=True)
    elite, deal = decode(bands.code()), random.getrandbits(32)
    jobs = [
        (elite, Aim(share=k, shares=tuning.shortening_bursts, deal=deal))
        for k in range(tuning.shortening_bursts)
    ]
    for child in offspring:
        price = tuning.least_price * (tuning.most_price / tuning.least_price) ** random.random()
        stretch = random.uniform(0, 0.1) if random.random() < 0.6 else 0
        if random.random() < tuning.far_chance:
            price, stretch = 4 * tuning.most_price, random.uniform(0.1, 1)
        jobs.append((child, Aim(price, stretch)))
    return jobs


def goal_for(window: Bands, grid, aim, tuning, moves, loose, whole):
    t = window.table
    length, area = int(t["length"].sum()), float(t["area"].sum())
    piece_area = area / t["pieces"].sum()
    mean = float((grid.sizes[:, 0].astype(float) * grid.sizes[:, 1]).mean()) if aim.price else 0
    width = grid.width + grid.tolerance
    price = aim.price * mean
    floor = int(area / width * (1 - 1e-12)) + 1
    if aim.price:
        loose = aim.stretch > 0 or not whole
    stretch = max(aim.stretch, tuning.looseness) * (1 if whole and aim.price else random.random())
    limit = length + int(length * stretch) if loose else length - 1 - grid.tolerance
    rel = price / piece_area
    hot = max(tuning.hot, tuning.priced_hot * rel)
    return Goal(
        width,
        0 if whole and grid.trim else grid.width - grid.tolerance,
        limit,
        floor,
        moves,
        piece_area,
        max(price, tuning.tie_price * piece_area),
        max(tuning.cut_energy * price, tuning.base_price * piece_area),
        max(tuning.place_price * price, tuning.base_place * piece_area),
        (tuning.length_charge * (tuning.cut_energy if aim.price else 1) * width) if loose else 0.0,
        tuning.keep_chance_priced if aim.price else tuning.keep_chance,
        tuning.pair_chance_priced if aim.price else tuning.pair_chance,
        hot,
        tuning.cold * hot / tuning.hot,
    )


def improve(individual, aim, grid, tuning):
    rng = np.random.default_rng(random.getrandbits(64))
    bands = Bands.of(encode(individual, grid), grid)
    packed = tuning.packed()
    n = len(grid.sizes)
    if n <= tuning.whole_pieces or random.random() < tuning.x1:
        goal = goal_for(
            bands, grid, aim, tuning, tuning.burst_moves, random.random() < tuning.whole_loose, True
        )
        codes, moves = anneal(bands.code(), grid, goal, packed, keep=16, seed=random.getrandbits(32))
        return [decode(code) for code in codes], moves
    rest = bands.pick([])
    if aim.shares > 1 and len(bands.codes) >= 3 * aim.shares and n >= tuning.x2:
        mine = np.random.default_rng(aim.deal).permutation(len(bands.codes)) % aim.shares == aim.share
        bands, rest = bands.pick(mine), bands.pick(~mine)
    moves = 0
    while moves < tuning.burst_moves:
        t = bands.table
        waste = t["length"] * float(grid.width + grid.tolerance) - t["area"]
        if aim.price:
            waste = waste + aim.price * t["area"].sum() / t["pieces"].sum() * t["cuts"]
        weight = (waste / t["pieces"] + 1e-9) ** tuning.waste_bias
        weight += 0.2 * weight.mean()
        keys = rng.exponential(size=len(t)) / weight
        if random.random() < tuning.similar:
            lead = keys.argmin()
            keys *= 0.05 + np.abs(np.log(t["length"] / t["length"][lead]))
        order = np.argsort(keys)
        count = max(
            2,
            1
            + np.searchsorted(np.cumsum(t["pieces"][order]), tuning.window_pieces * random.uniform(0.5, 1.2)),
        )
        window = bands.pick(order[:count])
        budget = min(
            tuning.window_moves * int(window.table["pieces"].sum()), max(500, tuning.burst_moves - moves)
        )
        goal = goal_for(window, grid, aim, tuning, budget, random.random() < tuning.loose_chance, False)
        (code,), made = anneal(window.code(), grid, goal, packed, keep=1, seed=random.getrandbits(32))
        moves += made + 100
        bands = bands.pick(order[count:]) + Bands.of(code, grid)
    return [decode((bands + rest).code())], moves
