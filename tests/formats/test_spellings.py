"""An order that is spelled in random ways is read as that order or refused, and never as another.

The words here are a user's, and are not taken from the reader's vocabulary. DEAP_STRIP_FUZZ=N tries N orders.
"""

import csv
import io
import os
import random
from fractions import Fraction
from typing import NamedTuple

from books import Sheet, ods, xls, xlsx

from deap_strip.formats.preview import preview
from deap_strip.formats.units import MILLIMETRES

ROUNDS = int(os.getenv("DEAP_STRIP_FUZZ", "500"))
UNKNOWN = ("Blorp", "Zq. wug")
# For each language, the words of each of the ROLES.
LANGUAGES = """
cp1252|Part,Name,Description|Length,L,Len.|Width,W|Qty,No. off,Pcs,# req'd|Thickness,T,Height|\
Material,Board|Grain,No rotation|Rotate,Can turn|Cut {},{} (rough)|yes,Y,TRUE|no,N,FALSE|Total,All parts total
cp1252|Bezeichnung,Teil|Länge,Höhe|Breite,B|Anzahl,Stk.,Menge|Dicke,Stärke|Material,Werkstoff|Maserung|Drehbar|\
{} roh,Zuschnitt {}|ja|nein|Summe,Gesamt
cp1252|Désignation,Pièce|Longueur,Long.|Largeur,Larg.|Qté,Nombre|Épaisseur,Ép.|Matière|Fil|Rotation|\
{} débit|oui|non|Total général
cp1252|Descrizione|Lunghezza|Larghezza|Quantità,Pezzi|Spessore|Materiale|Venatura|Ruota|{} taglio|sì|no|Totale
cp1250|Nazwa|Długość|Szerokość|Ilość,Sztuk|Grubość|Materiał|Słoje|Obrót|{} cięcia|tak|nie|Razem
cp1251|Деталь|Длина|Ширина|Кол-во,Штук|Толщина|Материал|Текстура|Поворот|{} заготовки|да|нет|Итого
cp1254|Parça|Boy,Uzunluk|En,Genişlik|Adet|Kalınlık|Malzeme|Damar|Döndür|Kesim {}|evet|hayır|Toplam
gbk|名称|长度,长|宽度,宽|数量|厚度|材料|纹理|可旋转|开料{}|是|否|合计
cp932|部品名|長さ|幅|枚数|厚さ|材質|木目|回転|カット{}|はい|いいえ|合計
"""
ROLES = (
    "page",
    "label",
    "length",
    "width",
    "quantity",
    "thickness",
    "material",
    "grain",
    "rotate",
    "raw",
    "yes",
    "no",
    "total",
)
WORDS = [
    dict(zip(ROLES, (words.split(",") for words in line.split("|")), strict=True))
    for line in LANGUAGES.strip().splitlines()
]


class Piece(NamedTuple):
    length: int
    width: int
    quantity: int
    rotatable: bool
    board: tuple  # Its name and thickness.


def random_order(rng):
    boards = rng.choice([[("MDF", 18)], [("MDF", 18), ("MDF", 6)], [("MDF", 18), ("Birch ply", 18)]])
    most, locked = rng.choice([1, 4, 30]), rng.choice([0, 0.5])
    return [
        Piece(
            rng.randrange(100, 2400, 5),
            rng.randrange(60, 890, 5),
            rng.randint(1, most),
            rng.random() >= locked,
            rng.choice(boards),
        )
        for _ in range(rng.randint(1, 7))
    ]


class Speller:
    """Writes one order as rows of cells."""

    def __init__(self, rng, order):
        self.rng, self.order, self.words = rng, order, rng.choice(WORDS)
        self.unit = rng.choice(["mm", "mm", "cm"])
        self.unit_place = rng.choice(["header", "cell", "column", "row", "title"])
        self.mark = rng.choice(".,")

    def word(self, role):
        return self.rng.choice(self.words[role])

    def header(self, role):
        return self.rng.choice(UNKNOWN) if self.rng.random() < 0.05 else self.word(role)

    def number(self, millimetres):
        text = f"{float(millimetres / MILLIMETRES[self.unit]):g}".replace(".", self.mark)
        return f"{text} {self.unit}" if self.unit_place == "cell" else text

    def sizes(self):
        """Return the columns of sizes, each as its header and its cells."""
        length, width = self.word("length"), self.word("width")
        shape = self.rng.choice(["{} ({})", "{} [{}]", "{}, {}"]) if self.unit_place == "header" else "{}"
        if self.rng.random() < 0.15:
            cells = [f"{self.number(piece.width)} x {self.number(piece.length)}" for piece in self.order]
            return [(shape.format(f"{width} x {length}", self.unit), cells)]
        stages = [("{}", 0)]
        if self.rng.random() < 0.3:
            stages = [(self.word("raw") if self.rng.random() < 0.9 else "{} blorp", 0), ("{}", 10)]
        return [
            (shape.format(stage.format(name), self.unit), [self.number(p[side] - less) for p in self.order])
            for stage, less in stages
            for side, name in enumerate((length, width))
        ]

    def others(self):
        rng, order = self.rng, self.order
        columns = [(self.header("label"), [f"P{index}" for index in range(len(order))])]
        if any(piece.quantity > 1 for piece in order) or rng.random() < 0.5:
            columns.append((self.header("quantity"), [piece.quantity for piece in order]))
        for index, role in enumerate(("material", "thickness")):
            if len({piece.board[index] for piece in order}) > 1 or rng.random() < 0.3:
                columns.append((self.header(role), [piece.board[index] for piece in order]))
        if not all(piece.rotatable for piece in order):
            role, yes, no = rng.choice(["grain", "rotate"]), self.word("yes"), self.word("no")
            cells = [yes if piece.rotatable == (role == "rotate") else no for piece in order]
            columns.append((self.header(role), cells))
        if self.unit_place == "column":
            columns.append((rng.choice(["Unit", "UoM", *UNKNOWN]), [self.unit] * len(order)))
        for header in rng.sample(["Price", "Drilling", "Notes", "Weight"], rng.randint(0, 2)):
            columns.append((header, [rng.choice([1, 2, 18, 450]) for _ in order]))
        return columns

    def rows(self):
        rng, sizes, others = self.rng, self.sizes(), self.others()
        columns = rng.sample(sizes + others, len(sizes + others))
        if rng.random() < 0.2:
            columns.insert(0, ("No.", list(range(1, len(self.order) + 1))))
        rows = [list(row) for row in zip(*([header, *cells] for header, cells in columns), strict=True)]
        if self.unit_place == "row":
            rows.insert(1, [self.unit if column in sizes else None for column in columns])
        if rng.random() < 0.3 and len(self.order) > 2:
            name = self.word("total") if rng.random() < 0.8 else UNKNOWN[0]
            rows.append([name if column is others[0] else self.total(column[1]) for column in columns])
        if rng.random() < 0.2:
            rows.insert(rng.randint(2, len(rows)), ["# checked twice"])
        titles = [["Kitchen 2"], [None]] if rng.random() < 0.3 else []
        if self.unit_place == "title":
            titles.insert(0, [f"All sizes in {self.unit}"])
        return titles + rows

    def total(self, cells):
        try:
            numbers = [Fraction(str(cell).replace(",", ".")) for cell in cells]
        except ValueError:
            return None
        return f"{float(sum(numbers)):g}".replace(".", self.mark)

    def saved(self):
        rows = self.rows()
        if self.rng.random() < 0.1:
            return self.rng.choice([xlsx, xls, ods])(Sheet(rows))
        text = io.StringIO()
        csv.writer(text, delimiter=self.rng.choice(",;\t|")).writerows(rows)
        return text.getvalue().encode(self.rng.choice(["utf-8", "utf-8-sig", "utf-16", self.word("page")]))


def as_seen(seen):
    """Return the pieces in millimetres, with their boards numbered as they first appear."""
    scale = MILLIMETRES[seen["unit"] or "mm"]
    return [
        Piece(
            round(piece["length"] * scale, 6),
            round(piece["width"] * scale, 6),
            piece["quantity"],
            piece["rotatable"],
            seen["materials"].index(piece["material"]),
        )
        for piece in seen["pieces"]
    ]


def test_an_order_is_read_as_itself_or_refused():
    read = 0
    for seed in range(ROUNDS):
        rng = random.Random(seed)
        order = random_order(rng)
        boards = list(dict.fromkeys(piece.board for piece in order))
        seen = preview(Speller(rng, order).saved())
        if seen["error"] is None:
            assert as_seen(seen) == [piece._replace(board=boards.index(piece.board)) for piece in order], seed
            read += 1
    assert 0.8 * ROUNDS < read < ROUNDS
