"""A released path, which only hands its names on."""

from deap_strip.operators.selection.selectors import (
    sel_ibea,
    sel_length,
    sel_nsga2,
    sel_nsga3,
    sel_sms_emoa,
    sel_spea2,
    tournament_ibea,
    tournament_length,
    tournament_nsga2,
    tournament_sms_emoa,
    tournament_spea2,
)

__all__ = [
    "sel_ibea",
    "sel_length",
    "sel_nsga2",
    "sel_nsga3",
    "sel_sms_emoa",
    "sel_spea2",
    "tournament_ibea",
    "tournament_length",
    "tournament_nsga2",
    "tournament_sms_emoa",
    "tournament_spea2",
]
