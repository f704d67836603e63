"""Each algorithm's survivor selection, with the mating selection that belongs to it."""

from deap import tools

from deap_strip.operators.protocol import Operator
from deap_strip.operators.selection import moead, selectors

SELECTORS: dict[str, tuple[Operator, Operator]] = {
    "nsga2": (selectors.sel_nsga2, selectors.tournament_nsga2),
    "spea2": (selectors.sel_spea2, selectors.tournament_spea2),
    "ibea": (selectors.sel_ibea, selectors.tournament_ibea),
    "sms-emoa": (selectors.sel_sms_emoa, selectors.tournament_sms_emoa),
    "moead": (moead.sel_moead, moead.sel_neighbours),
    "nsga3": (selectors.sel_nsga3, tools.selRandom),
    "length": (selectors.sel_length, selectors.tournament_length),
}
