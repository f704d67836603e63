"""The tuning constants of the memetic search."""

from dataclasses import astuple, dataclass, fields
from typing import Any

import numpy as np


@dataclass(frozen=True, kw_only=True)
class SearchParameters:
    burst_moves: int = 20_000
    shortening_bursts: int = 2
    least_price: float = 0.05
    most_price: float = 1.0
    tie_price: float = 0.001
    far_chance: float = 0.1
    most_removed: int = 10
    near_chance: float = 0.4
    climb_chance: float = 0.4
    keep_chance: float = 0.2
    keep_chance_priced: float = 0.5
    pair_chance: float = 0.3
    pair_chance_priced: float = 0.8
    order_noise: float = 0.5
    trapped_weight: float = 0.4
    blink_chance: float = 0.03
    hot: float = 0.1
    cold: float = 0.01
    length_charge: float = 0.7
    loose_chance: float = 0.6
    looseness: float = 0.02
    whole_pieces: int = 70
    window_pieces: int = 35
    window_moves: int = 80
    whole_loose: float = 0.0
    sort_chains: float = 1
    strip_mode: float = 0
    place_price: float = 1.0
    base_price: float = 0.0
    base_place: float = 0.0
    gls: float = 0.0
    gls_decay: float = 0.0
    growth_weight: float = 0.0
    waste_bias: float = 1.0
    similar: float = 0.0
    cut_energy: float = 0.2
    priced_hot: float = 0.0
    x1: float = 0.0
    x2: float = 0.0
    x3: float = 0.0

    def packed(self) -> Any:
        """Return the values as one record, which compiled code reads by name."""
        return np.array([astuple(self)], [(field.name, np.float64) for field in fields(self)])[0]
