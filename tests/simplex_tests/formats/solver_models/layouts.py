"""Random workbooks in the layouts and languages that people use, each with its optimum from SciPy."""

from types import SimpleNamespace

import numpy as np
from openpyxl.utils import get_column_letter
from scipy.optimize import linprog

from tests.simplex_tests.formats.solver_models.books import Book

_FIELDS = "cost plan limit supply demand sent got objective start end note"
LANGUAGES = [
    SimpleNamespace(**dict(zip(_FIELDS.split(), words.split("|"), strict=True)))
    for words in (
        "Unit cost|Shipments|Capacities|Supply|Demand|Total out|Total in|Total cost|From|To|Prices as of May",
        "Shipping costs ($)|Decision variables|Max flow|Available|Required|"
        "Sum|Sum|Objective|Plant|Store|Yellow cells change",
        "Costos|Envíos|Capacidad máxima|Oferta|Demanda|"
        "Enviado|Recibido|Costo total|Origen|Destino|Ejercicio 3",
        "Transportkosten|Transportmengen|Kapazität|Angebot|Bedarf|"
        "Summe|Summe|Gesamtkosten|Von|Nach|Alle Werte in t",
        "Coûts unitaires|Quantités|Capacités|Offre|Demande|"
        "Total|Total|Coût total|Origine|Destination|Données",
        "Тарифы|План перевозок|Мощности|Запасы|Потребности|Вывезено|Ввезено|Целевая функция|From|To|Задача",
        "Custo|Variáveis de decisão|Capacidade|Estoque|Demanda|LHS|LHS|Min Z|Origem|Destino|Modelo",
    )
]
_TOWNS = ["Arles", "Brive", "Le Mans", "Dax", "Évry", "Foix", "Gap", "Metz", "Nancy", "Pau", "Sens", "Tulle"]


class Layout:
    """`kind` is "saved" for Solver's names, "formulas" for formulas alone, and "values" for neither."""

    def __init__(self, chance, kind):
        self.chance, self.kind, self.words = chance, kind, chance.choice(LANGUAGES)
        self.book, self.constraints = Book(chance.choice(["Sheet1", "Hoja1", "Model"])), []
        self._invent()
        self.top, self.left, self.bottom = chance.randint(1, 4), chance.randint(1, 3), 0
        self.margin, self.has_signs, self.has_titles = self.left, chance.random() < 0.6, chance.random() < 0.6
        if chance.random() < 0.5:
            self._place([[self.words.note]], is_beside=False)
        chance.choice([self._matrices, self._matrices, self._lists])()
        if kind == "saved":
            self.book.solver(self.objective, self.decisions, *self.constraints)

    def _invent(self):
        chance = self.chance
        height, width = chance.randint(2, 5), chance.randint(2, 6)
        towns = chance.sample(_TOWNS, height + width)
        series = [f"P{n}" for n in range(1, height + 1)] + [f"Store {n}" for n in range(1, width + 1)]
        names = chance.choice([towns, series])
        self.sources, self.sinks = names[:height], names[height:]
        self.cost = np.array([[chance.randint(2, 40) for _ in range(width)] for _ in range(height)])
        some = np.array([[5 * chance.randint(1, 12) for _ in range(width)] for _ in range(height)])
        self.supply, self.demand = some.sum(1) + chance.choice([0, 15]), some.sum(0)
        self.capacity = some + chance.randint(3, 20) if chance.random() < 0.25 else None
        rows = np.r_[np.kron(np.eye(height), np.ones(width)), -np.kron(np.ones(height), np.eye(width))]
        bounds = (0, None) if self.capacity is None else [(0, most) for most in self.capacity.flat]
        best = linprog(self.cost.ravel(), rows, np.r_[self.supply, -self.demand], bounds=bounds)
        self.optimum, plan = round(best.fun), np.rint(best.x).astype(int).reshape(some.shape)
        self.plan = chance.choice([plan, plan, 0 * plan])
        self.shows_zeros = self.kind == "values" or chance.random() < 0.7

    def _place(self, rows, *, is_beside=None):
        """Put a block to the right of the last, or under all. Returns a function that gives its ranges."""
        top, left, sheet = self.top, self.left, self.book.sheet
        for down, row in enumerate(rows):
            for across, value in enumerate(row):
                cell = sheet.cell(
                    top + down, left + across, value.item() if isinstance(value, np.generic) else value
                )
                cell.data_type = "s" if value == "=" else cell.data_type
        self.bottom = max(self.bottom, top + len(rows))
        if self.chance.random() < 0.3 if is_beside is None else is_beside:
            self.left += max(map(len, rows)) + self.chance.randint(1, 2)
        else:
            self.top, self.left = self.bottom + self.chance.randint(1, 2), self.margin

        def cells(row, column, height=1, width=1):
            corners = (row, column), (row + height - 1, column + width - 1)
            return ":".join(dict.fromkeys(f"{get_column_letter(left + c)}{top + r}" for r, c in corners))

        return cells

    def _table(self, title, rows, *, has_corner=True):
        is_titled = self.has_titles or not has_corner
        if has_corner and not is_titled:
            rows[0][0] = title
        is_titled &= title is not None
        cells = self._place([[title]] * is_titled + rows)
        return lambda row, *rest: cells(row + is_titled, *rest)

    def _matrix(self, title, numbers, beside=(), below=()):
        rows = [[name, *row] for name, row in zip(self.sources, numbers.tolist(), strict=True)]
        rows = [[None, *self.sinks], *rows]
        for column in beside:
            rows = [[*row, cell] for row, cell in zip(rows, column, strict=True)]
        return self._table(title, rows + list(below))

    def _calculate(self, cells, formula):
        if self.kind != "values":
            self.book.fill(cells, formula)

    def _finish(self, costs):
        total, label = (self.plan * self.cost).sum(), self.words.objective
        is_under = self.chance.random() < 0.3
        cells = self._place([[label], [total]] if is_under else [[label, total]])
        self.objective = cells(is_under, not is_under)
        self._calculate(self.objective, f"=SUMPRODUCT({costs},{self.decisions})")

    def _matrices(self):
        words, (height, width) = self.words, self.cost.shape
        where = self.chance.choice(["costs", "plan", "both", "lists"])
        supply, demand = [words.supply, *self.supply], [words.demand, *self.demand]
        costs = self._matrix(
            words.cost, self.cost, *([[supply], [demand]] if where in ("costs", "both") else ())
        )
        limits = costs(1, width + 1, height), costs(height + 1, 1, 1, width)
        if self.capacity is not None:
            most = self._matrix(words.limit, self.capacity)(1, 1, height, width)
        if where == "lists":
            limits = (
                self._amounts(words.start, self.sources, supply),
                self._amounts(words.end, self.sinks, demand),
            )
        beside, below = [[words.sent, *self.plan.sum(1)]], [[words.got, *self.plan.sum(0)]]
        if where in ("plan", "both"):
            beside += [[None] + ["<="] * height] * self.has_signs + [supply]
            below += [[None] + [self.chance.choice(["=", ">="])] * width] * self.has_signs + [demand]
        shown = self.plan if self.shows_zeros else np.where(self.plan, self.plan, None)
        plan = self._matrix(words.plan, shown, beside, below)
        if where in ("plan", "both"):
            limits = plan(1, width + len(beside), height), plan(height + len(below), 1, 1, width)
        self.decisions, sums = (
            plan(1, 1, height, width),
            (plan(1, width + 1, height), plan(height + 1, 1, 1, width)),
        )
        self._calculate(sums[0], f"=SUM({plan(1, 1, 1, width)})")
        self._calculate(sums[1], f"=SUM({plan(1, 1, height)})")
        self.constraints = [f"{sums[0]} <= {limits[0]}", f"{sums[1]} >= {limits[1]}"]
        self.constraints += [] if self.capacity is None else [f"{self.decisions} <= {most}"]
        self._finish(costs(1, 1, height, width))

    def _amounts(self, heading, names, amounts):
        rows = [list(row) for row in zip([heading, *names], amounts, strict=True)]
        return self._table(None, rows, has_corner=False)(1, 1, len(names))

    def _lists(self):
        words, count, signs = self.words, self.cost.size, self.has_signs
        rows = [[words.start, words.end, words.cost, words.plan]]
        rows += [
            [self.sources[i], self.sinks[j], cost, self.plan[i, j]]
            for (i, j), cost in np.ndenumerate(self.cost)
        ]
        if self.capacity is not None:
            limits = [[None] * signs + [words.limit]] + [
                ["<="] * signs + [most] for most in self.capacity.flat
            ]
            rows = list(map(list.__add__, rows, limits))
        routes = self._table(None, rows, has_corner=False)
        self.decisions = routes(1, 3, count)
        self.constraints = (
            [] if self.capacity is None else [f"{self.decisions} <= {routes(1, 4 + signs, count)}"]
        )
        sides = (
            (words.start, words.sent, words.supply, self.sources, "<=", self.supply),
            (words.end, words.got, words.demand, self.sinks, ">=", self.demand),
        )
        for end, (heading, moved, limit, names, sign, amounts) in enumerate(sides):
            rows = [[heading, moved, *[None] * signs, limit]]
            rows += [
                [name, own, *[sign] * signs, most]
                for name, own, most in zip(names, self.plan.sum(1 - end), amounts, strict=True)
            ]
            cells = self._table(None, rows, has_corner=False)
            self.book.name(**{f"End{'ab'[end]}_": routes(1, end, count), "Moved": self.decisions})
            self._calculate(cells(1, 1, len(names)), f"=SUMIF(End{'ab'[end]}_,{cells(1, 0)},Moved)")
            self.constraints.append(f"{cells(1, 1, len(names))} {sign} {cells(1, 2 + signs, len(names))}")
        self._finish(routes(1, 2, count))
