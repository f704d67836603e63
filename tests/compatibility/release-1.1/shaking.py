import random


def shake(individual, problem, rate):
    for piece in range(problem.piece_count):
        if random.random() < rate:
            individual.rotations[piece] ^= 1
    return (individual,)
