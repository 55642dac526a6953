"""Which of several tables hold the costs: one, or the stages of one network. Else the user must choose."""

import shlex
from itertools import combinations, permutations

from simplex.formats.tables import notation, vocabulary
from simplex.formats.tables.context import Context
from simplex.formats.tables.doubts import Doubt, Offer
from simplex.formats.tables.grid import quoted
from simplex.formats.tables.parts import LIMIT_ROLES, Part

_MOST_STAGES = 50
_FEW = 100  # texts, at each end of a sheet


def choose_costs(parts: list[Part], context: Context) -> list[Part]:
    linked = [part for part in parts if part.shape != "list"]
    if context.options.costs:
        return [_stated(linked or parts, context.options.costs, context)]
    found = [part for part in linked if part.role in ("cost", "measure", None)]
    if found:
        found = [part for part in linked if part in found or _stands_alone(part, found)]
    elif linked:
        found = [part for part in linked if part.role == "plan"] or [
            p for p in linked if p.role != "decisions"
        ]
        _check_are_costs(found or linked, context)
    else:
        captions = {part: f"{part.table.title} {part.table.grid.short_name}" for part in parts}
        found = [part for part in parts if vocabulary.mentions(captions[part], vocabulary.COST)] or parts[:1]
    multiplied = _multiplied(found, context)  # a twin without a title may hold limits, so it stays a rival
    found = [p for p in found if p in multiplied or p.is_whole or not (p.role and _has_twin(p, multiplied))]
    doubtful = vocabulary.MEASURE, vocabulary.RATE, vocabulary.LUMP
    priced = [
        part for part in found if part.role == "cost" and not vocabulary.mentions(part.caption, *doubtful)
    ]
    found = [part for part in found if part.role != "measure" or part.is_whole or not _has_twin(part, priced)]
    if len(found) > 1 and not _are_stages(found):
        raise _several_tables(found, parts, context)
    for part in found:
        _check_is_no_gain(part, context)
    return found


def _stated(parts: list[Part], text: str, context: Context) -> Part:
    area = context.area("--costs", text)
    found = [part for part in parts if part.table.grid is area.grid and part.table.block.overlaps(area.span)]
    inner = found[0].frame.costs if len(found) == 1 and found[0].shape == "matrix" else None
    is_part = inner and inner.size and not all(map(area.span.holds, (inner.span[:2], inner.span[2:])))
    if len(found) != 1 or is_part:
        raise area.error(
            "these are not the costs of one table. Name the amounts too, with --supply and --demand."
        )
    return found[0]


def _multiplied(parts: list[Part], context: Context) -> list[Part]:
    """The tables that a formula multiplies by decisions."""
    texts = [text for grid in context.grids for text in grid.decisions.values() if text]
    areas = [context.area("--costs", text) for text in texts if context.grid(text.rpartition("!")[0])]
    return [
        part
        for part in parts
        if any(part.table.grid is own.grid and part.table.body.overlaps(own.span) for own in areas)
    ]


def _stands_alone(part: Part, costs: list[Part]) -> bool:
    """A title that speaks of a plan, or of capacity, may stand over a second problem."""
    if part.shape != "matrix" or part.role == "decisions":
        return False
    if part.is_whole:
        return not _has_twin(
            part, [own for own in costs if own.table.grid is part.table.grid or not own.is_whole]
        )
    return part.role == "plan" and not _has_twin(part, costs)


def _has_twin(part: Part, others: list[Part]) -> bool:
    """Whether one of the others is about the same places."""
    ways = part.sides, part.sides[::-1]
    return any(all(map(set.issuperset, sides, other.sides)) for other in others for sides in ways)


def _check_are_costs(found: list[Part], context: Context) -> None:
    """A vague title, such as "Transport plan", often stands over costs. A plain one does not."""
    for part in (part for part in found if part.shape == "matrix"):
        if part.role == "decisions":
            raise part.table.block.error("these seem to be the decisions of a plan, and no costs were found.")
        if vocabulary.is_plain_caption(part.caption) and part.caption != part.table.grid.stem:
            what = "limits" if part.role in LIMIT_ROLES else "the decisions of a plan"
            offer = Offer(f"--costs {context.reference(part.table.block)}", "if they are costs")
            raise part.table.block.error(f"these seem to be {what}, and no costs were found.", offer)


def _check_is_no_gain(part: Part, context: Context) -> None:
    if context.options.maximize or part.shape != "matrix":
        return
    is_own = vocabulary.mentions(part.caption, vocabulary.MERIT)
    if is_own and (
        part.caption == part.table.grid.stem or vocabulary.mentions(part.caption, vocabulary.COST)
    ):
        context.notes.append(
            "These may be gains, not costs. The total is minimised unless you give --maximize."
        )
        return
    if not (words := part.caption if is_own else _words_of_gain(part)):
        if part.table.titles and part.role is None:
            context.notes.append(
                "The title names no cost. The total is minimised unless you give --maximize."
            )
        return
    raise part.table.block.error(
        f"{quoted(words)} seems to {'be' if is_own else 'mean'} a gain, not a cost.",
        Offer("--maximize", "to maximise it"),
        Offer(f"--costs {context.reference(part.table.block)}", "to minimise it"),
    )


def _words_of_gain(part: Part) -> str | None:
    """A title, a footnote or the label of a total may say what the caption does not. Names say nothing."""
    grid, groups = part.table.grid, [vocabulary.MAXIMISING]
    texts, found = dict.fromkeys(grid.forms(slice(_FEW)) + grid.forms(slice(-_FEW, None))), list[str]()
    if vocabulary.matrix_role(part.caption) not in ("cost", "measure"):
        groups.append(vocabulary.GAIN)
        found += filter(vocabulary.is_outcome, part.table.titles)
    found += [text for text in texts if vocabulary.mentions(text, *groups)]
    if not found or any(vocabulary.mentions(text, vocabulary.MINIMISING) for text in texts):
        return None
    names = {notation.shape(name) for cells in part.frame.names if cells for name in cells.texts}
    return next((text for text in found if text not in names), None)


def _are_stages(parts: list[Part]) -> bool:
    """Rather than rival tables of the same routes, or problems that each stand alone."""
    if (
        len(parts) > _MOST_STAGES
        or all(part.is_whole for part in parts)
        or not all(all(part.sides) for part in parts)
    ):
        return False
    ends = [part.ends for part in parts]
    for one, other in combinations(ends, 2):
        is_inner = (one[0] == one[1]) != (other[0] == other[1])  # routes among the depots alone
        is_reverse = all(map(set.intersection, one, other[::-1])) and not is_inner
        if all(map(set.intersection, one, other)) or is_reverse:
            return False
    places = [starts | others for starts, others in ends]
    reached = set(places[0])
    for _ in parts:
        reached.update(*(own for own in places if own & reached))
    has_relays = any(one[1] & other[0] for one, other in permutations(ends, 2))
    return has_relays and all(own <= reached for own in places)


def _several_tables(rivals: list[Part], parts: list[Part], context: Context) -> Doubt:
    where = " and ".join(part.table.block.address + context.of(part.table.grid) for part in rivals[:2])
    more = f", and {len(rivals) - 2} more" if len(rivals) > 2 else ""
    hint = " If one holds limits on the routes, title it Capacity." * _has_twin(rivals[1], rivals[:1])
    return Doubt(
        f"{rivals[0].table.grid.file}: several tables could hold the costs: {where}{more}.{hint}",
        (_offer(part, rivals, parts, context) for part in rivals[:_MOST_STAGES]),
    )


def _offer(part: Part, rivals: list[Part], parts: list[Part], context: Context) -> Offer:
    """The ways to choose one table, from those that keep the most of the others."""
    table, grid = part.table, part.table.grid
    choices = [f"--{name} {context.reference(table.block)}" for name in ("costs", "range")]
    if grid.sheet and sum(rival.table.grid is grid for rival in rivals) == 1:
        taken = {rival.table.grid for rival in rivals} - {grid}
        sheets = dict.fromkeys(own.table.grid.sheet for own in parts if own.table.grid not in taken)
        for names in ([grid.sheet], list(sheets)):
            choices.insert(0, " ".join(f"--sheet {shlex.quote(name)}" for name in names if name))
    elif len(rivals) == len(parts):
        choices.reverse()
    caption = part.caption or table.title
    meaning = f'for "{caption[:40]}"' if caption not in ("", grid.stem) else ""
    return Offer(choices[0], meaning, tuple(choices[1:]))
