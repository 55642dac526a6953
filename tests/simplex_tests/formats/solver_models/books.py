"""Workbooks as people make them for Excel's Solver."""

import io
import re

import openpyxl
from openpyxl.formula.translate import Translator
from openpyxl.utils import rows_from_range
from openpyxl.workbook.defined_name import DefinedName

RELATIONS = {"<=": 1, "=": 2, ">=": 3, "int": 4, "bin": 5, "dif": 6}


class Book:
    def __init__(self, title="Model"):
        self.book = openpyxl.Workbook()
        self.sheet = self.book.active
        self.sheet.title = title

    def on(self, title):
        self.sheet = self.book[title] if title in self.book else self.book.create_sheet(title)
        return self

    def put(self, corner, text):
        """Rows of cells parted by "|", from this corner."""
        first = self.sheet[corner]
        for down, line in enumerate(text.split("\n")):
            for across, cell in enumerate(line.split("|")):
                if cell:
                    made = self.sheet.cell(first.row + down, first.column + across)
                    made.value = float(cell) if re.fullmatch(r"-?[\d.]*\d", cell) else cell
                    if cell == "=":
                        made.data_type = "s"
        return self

    def fill(self, cells, formula):
        """A formula, copied from the first of the cells to the rest."""
        addresses = [cell for row in rows_from_range(cells) for cell in row]
        for cell in addresses:
            self.sheet[cell] = Translator(formula, addresses[0]).translate_formula(cell)
        return self

    def _absolute(self, text):
        return re.sub(
            r"(?<![\w!$:])[A-Z]\d+(:[A-Z]\d+)?\b",
            lambda cells: f"'{self.sheet.title}'!" + re.sub(r"([A-Z])(\d+)", r"$\1$\2", cells[0]),
            str(text),
        )

    def name(self, **names):
        for name, text in names.items():
            self.book.defined_names[name] = DefinedName(name, attr_text=self._absolute(text))
        return self

    def solver(self, objective, decisions, *constraints, **settings):
        """Constraints are such as "F8:F10 <= H8:H10" and "B8:E10 bin"."""
        names = {"adj": decisions, "opt": objective, "typ": 2, "neg": 1, "num": len(constraints)}
        for number, constraint in enumerate(constraints, 1):
            left, relation, *right = constraint.split(" ", 2)
            names |= {f"lhs{number}": left, f"rel{number}": RELATIONS[relation]}
            names[f"rhs{number}"] = right[0] if right else '"integer"'
        for name, text in (names | settings).items():
            own = DefinedName(f"solver_{name}", attr_text=self._absolute(text), hidden=True)
            self.sheet.defined_names[own.name] = own
        return self

    def saved(self):
        self.book.save(file := io.BytesIO())
        return file.getvalue()


LIMITS = "F8:F10 <= H8:H10", "B11:E11 >= B13:E13"


def crates(book=None):
    """Its optimum is 1685. Nothing is saved for Solver yet, and the decisions are empty."""
    book = book or Book()
    book.put("A1", "Cost|Metz|Nancy|Orange|Pau\nArles|14|9|21|17\nBrive|11|16|13|8\nCholet|19|12|10|15")
    book.put(
        "A7",
        "Crates|Metz|Nancy|Orange|Pau|Sent||Supply\nArles||||||<=|70\nBrive||||||<=|55\nCholet||||||<=|65",
    )
    book.put("A11", "Received\n|>=|>=|>=|>=\nDemand|40|45|50|35\n\nTotal cost|=SUMPRODUCT(B2:E4,B8:E10)")
    return book.fill("F8:F10", "=SUM(B8:E8)").fill("B11:E11", "=SUM(B8:B10)")


def solved_crates(*constraints, **settings):
    return crates().solver("B15", "B8:E10", *LIMITS, *constraints, **settings)


def network():
    """A list of arcs and a list of nodes, with named ranges. Its optimum is 395."""
    book = Book("Red")
    book.put("B3", "Origen|Destino|Costo|Flujo||Capacidad")
    book.put("B4", "1|2|4|0|<=|99\n1|3|9|0|<=|99\n2|3|3|0|<=|99\n2|4|8|0|<=|99\n3|4|2|0|<=|99\n4|3|6|0|<=|99")
    book.put("I3", "Nodo|Neto||Saldo\n1||=|40\n2||=|15\n3||=|-20\n4||=|-35")
    book.name(Origen="B4:B9", Destino="C4:C9", Costo="D4:D9", Flujo="E4:E9")
    book.fill("J4:J7", "=SUMIF(Origen,I4,Flujo)-SUMIF(Destino,I4,Flujo)")
    return book.put("B12", "Costo total|=SUMPRODUCT(Costo,Flujo)")
