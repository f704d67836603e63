"""The meaning of a cut list's headers and yes/no cells, in English, German, French and Spanish."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from deap_strip.errors import InputError, shorten
from deap_strip.formats.units import UNIT_WORDS


def _words(text: str) -> frozenset[str]:
    return frozenset(word.strip() for word in text.split(","))


def _raw(*names: str) -> str:
    """Return the headers of a size before finishing, which is the one to cut."""
    forms = (
        "{} raw, raw {}, cut {}, cutting {}, rough {}, "
        "{} roh, roh{}, zuschnitt{}, zuschnitt {}, {} zuschnitt, "
        "{} brut, {} brute, {} de debit, {} de coupe, {} bruto, {} bruta, {} de corte, {} en bruto"
    )
    return ", ".join(forms.replace("{}", name) for name in names)


_LENGTHS = ("length", "lange", "laenge", "longueur", "largo", "longitud")
_WIDTHS = ("width", "breite", "largeur", "ancho", "anchura")

# For each role, groups of headers from the most fitting to the least.
_HEADERS = {
    "length": (
        _raw(*_LENGTHS),
        ", ".join(_LENGTHS) + ", len, l, long, lg, part length, piece length, finished length, fertiglange",
        "height, h, hohe, hoehe, hauteur, haut, alto, altura, part height, piece height",
    ),
    "width": (
        _raw(*_WIDTHS),
        ", ".join(_WIDTHS) + ", w, b, wid, larg, part width, piece width, finished width, fertigbreite",
    ),
    "quantity": (
        "quantity, qty, qnty, quant, count, copies, demand, anzahl, anz, menge, stuckzahl, stueckzahl, "
        "quantite, qte, cantidad, cant, number of pieces, no of pieces, number of parts, nombre de pieces",
        "pcs, pieces, amount, q, stuck, stueck, stk, nb, nbre, unidades, uds, piezas, units, exemplaires",
    ),
    "label": (
        "label, name, designation, part name, piece name, bezeichnung, benennung, nom, libelle, etiqueta, "
        "denominacion, designacion",
        "part, piece, item, teil, bauteil, pieza, etiquette, element",
        "description, beschreibung, descripcion",
        "id, ref, reference, referencia, no, nr, pos, position",
    ),
    "rotate": (
        "rotate, can rotate, may rotate, rotatable, rotation, allow rotation, rotation allowed, "
        "allow rotate, ignore grain, drehbar, drehen, drehung, pivoter, pivotable, tourner, "
        "rotation autorisee, girar, giro, rotar, rotacion, rotable, girable",
    ),
    "grain": (
        "grain, grain direction, grain lock, grain locked, has grain, oriented, fixed, locked, "
        "no rotation, no rotate, maserung, faserrichtung, maserrichtung, fil, sens du fil, veinage, veta, "
        "sentido de la veta",
    ),
    "price": ("price, cost, preis",),
    "enabled": ("enabled, active, include, aktiv, actif, activo, habilitado",),
    "material": (
        "material name, materialname, nom de la matiere, nom du materiau, nombre del material",
        "material, werkstoff, materiau, matiere",
    ),
    "thickness": (
        _raw("thickness", "dicke", "starke", "epaisseur", "espesor", "grosor"),
        "thickness, thick, dicke, starke, staerke, epaisseur, espesor, grosor",
    ),
}
_ROLES = {
    header: (role, rank)
    for role, groups in _HEADERS.items()
    for rank, group in enumerate(groups)
    for header in _words(group)
}

YES = _words("yes, y, true, t, 1, x, ja, j, wahr, oui, o, vrai, si, s, verdadero")
NO = _words(
    "no, n, false, f, 0, nein, falsch, non, faux, falso, none, keine, ohne, aucun, sans, ninguna, sin"
)
GRAIN_ALONG = _words(
    "length, l, along, lengthwise, long, langs, laengs, lange, longueur, largo, longitudinal"
)
GRAIN_ACROSS = _words(
    "width, w, across, crosswise, cross, quer, breite, largeur, travers, ancho, transversal"
)
# These name a direction on some other program's screen, so they only lock the piece as it is written.
GRAIN_ON_SCREEN = _words("h, v, horizontal, vertical, waagerecht, senkrecht")
TOTALS = _words(
    "total, totals, grand total, subtotal, sum, summe, gesamt, gesamtsumme, zwischensumme, insgesamt, "
    "ergebnis, somme, totaux, sous total, total general, suma, totales"
)


@dataclass(frozen=True)
class Column:
    index: int
    header: str
    unit: str


@lru_cache(maxsize=4096)
def fold(text: str) -> str:
    """Reduce a header or a keyword to lower-case words without accents or punctuation.

    >>> fold("Länge - Roh"), fold("canRotate?")
    ('lange roh', 'can rotate')
    """
    text = unicodedata.normalize("NFKD", re.sub("(?<=[a-z]{2})(?=[A-Z][a-z])", " ", text[:200])).casefold()
    return " ".join(re.findall(r'[^\W_]+|"', "".join(c for c in text if not unicodedata.combining(c))))


def is_header(cells: Sequence[str]) -> bool:
    """Tell whether a row names both sizes."""
    return {"length", "width"} <= {_meaning(cell)[0] for cell in cells if cell}


def find_columns(cells: Sequence[str]) -> dict[str, Column]:
    """Return the column of each role that a header row names."""
    meanings = [_meaning(cell) for cell in cells]
    folded = [fold(cell) for cell in cells]
    if "nombre" in folded:  # A count in French, and a name in Spanish.
        french = any(word.startswith(("longueur", "largeur", "hauteur")) for word in folded)
        meanings[folded.index("nombre")] = ("quantity" if french else "label", 0, "")
    columns = {}
    for role in _HEADERS:
        ranked = sorted((rank, index, unit) for index, (r, rank, unit) in enumerate(meanings) if r == role)
        if len(ranked) > 1 and ranked[0][0] == ranked[1][0] and role != "label":
            first, second = (shorten(cells[index]) for _, index, _ in ranked[:2])
            raise InputError(f"both {first} and {second} could be the {role} column: rename one of them")
        if ranked:
            _, index, unit = ranked[0]
            columns[role] = Column(index, cells[index], unit)
    return columns


def _meaning(header: str) -> tuple[str, int, str]:
    """Return the role of a header, how well it fits (0 is best), and its unit."""
    words, unit = fold(header).split(), ""
    if len(words) > 1 and words[-1] in UNIT_WORDS:
        unit = UNIT_WORDS[words.pop()]
        if len(words) > 1 and words[-1] in ("in", "en"):
            words.pop()
    # A remark in brackets, as in "Rotate (yes/no)", does not change the role.
    for name in (" ".join(words), fold(re.split(r"[(\[]", header)[0])):
        if name in _ROLES:
            return *_ROLES[name], unit
    return "", 0, ""
