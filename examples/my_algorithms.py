"""A loop and a gene of your own, for `whole_paper.toml`."""

import random

from deap_strip import Individual, Piece, Plan, Problem, SearchRun, plan_from_pieces


def islands(run: SearchRun, count: int = 4, size: int = 12, interval: int = 5) -> None:
    """Evolve small populations side by side. Now and then each sends two of its own to the next."""
    searches = [run.search(population=size) for _ in range(count)]
    while run.budget_left:
        for search in searches:
            for _ in range(interval):
                search.step()
        for search, neighbour in zip(searches, [*searches[1:], searches[0]], strict=True):
            neighbour.inject(random.sample(search.population, 2))


def random_order(problem: Problem) -> Individual:
    """The gene is a permutation of the pieces. Any list with a `fitness` would do."""
    return Individual(random.sample(range(problem.piece_count), problem.piece_count))


def in_bands(order: list[int], problem: Problem) -> Plan:
    """Lay the pieces side by side across a plain strip, unturned. One that does not fit starts a band."""
    pieces, x, y, end = [], 0.0, 0.0, 0.0
    for number in order:
        piece = Piece(problem.piece_items[number], x, y, rotated=False)
        length, width = piece.extent(problem)
        if y + width > problem.width:
            x, y = end, 0.0
        pieces.append(piece._replace(x=x, y=y))
        y, end = y + width, max(end, x + length)
    return plan_from_pieces(problem, pieces)
