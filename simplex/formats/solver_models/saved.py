"""The model that Solver, or OpenSolver, has saved as hidden names such as solver_adj."""

import re

from simplex.formats.formulas.blocks import Block
from simplex.formats.formulas.calculation import Calculation
from simplex.formats.formulas.values import Range
from simplex.formats.solver_models.model import Constraint, Model
from simplex.formats.spreadsheets.book import Book, Sheet
from simplex.formats.tables.doubts import Doubt, Offer

_RELATIONS = {"1": "<=", "2": "=", "3": ">=", "4": "integer", "5": "binary"}
_MAXIMUM, _MINIMUM, _YES = "1", "2", "1"


def saved_model(book: Book, sheet: Sheet) -> Model | None:
    """None if the dialog was never filled in, or its cells have since been deleted or put to another use."""
    given = sheet.names if "solver_adj" in sheet.names else book.names
    names = {
        name[7:]: text.strip().removeprefix("=").removesuffix(".0")
        for name, text in given.items()
        if name[:7] == "solver_"
    }
    calculation = Calculation(book)

    def ranges(name: str) -> list[Range]:
        found = calculation.reference(names[name], sheet) if name in names else None
        return list(found.ranges) if isinstance(found, Block) else []

    decisions, objective = ranges("adj"), ranges("opt")
    if not decisions or not objective or (given is book.names and decisions[0].sheet is not sheet):
        return None
    decisions += [cells for name in names if re.fullmatch(r"adj\d+", name) for cells in ranges(name)]
    model = Model(
        book, sheet, decisions, objective[0].first, names.get("typ", _MAXIMUM) == _MAXIMUM, is_saved=True
    )
    model.is_nonnegative = names.get("neg", _YES) == _YES
    model.calculation.value(objective[0].first)
    if objective[0].first not in model.calculation.varying:
        return None
    _add_constraints(model, names)
    return model if model.constraints or model.faults else None


def _add_constraints(model: Model, names: dict[str, str]) -> None:
    """Those past solver_num are left over from constraints that were deleted."""
    if names.get("typ", _MAXIMUM) not in (_MAXIMUM, _MINIMUM):
        model.faults.append(
            model.error("Solver is set to reach a given value, not a least or a greatest one.")
        )
    stated = names.get("num", "")
    count = (
        int(stated) if stated.isdecimal() and len(stated) < 9 else sum(name[:3] == "lhs" for name in names)
    )
    for number in range(1, min(count, len(names)) + 1):
        left, kind, right = (names.get(f"{part}{number}", "#REF!") for part in ("lhs", "rel", "rhs"))
        relation = _RELATIONS.get(kind, "")
        if "#REF!" in left or kind == "#REF!" or ("#REF!" in right and relation in ("<=", "=", ">=")):
            cause = f"constraint {number} of its Solver model refers to cells that were deleted."
            model.faults.append(
                Doubt(f"{model.where()}: {cause}", [Offer("--ignore-model", "to read the tables alone")])
            )
        elif not relation:
            model.faults.append(
                model.error(f"the constraint on {left} is of a kind, such as dif, that is not linear.")
            )
        else:
            model.constraints.append(Constraint(left, relation, right))
