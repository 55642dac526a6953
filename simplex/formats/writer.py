"""`simplex.write`: choose a format by the file's suffix, and hand over to the format's own writer."""

from collections.abc import Iterable
from pkgutil import resolve_name

from simplex._base import require
from simplex._model import Problem
from simplex._solution import Solution
from simplex.errors import InvalidProblem
from simplex.formats.output import PathName, format_suffix, open_output

# Suffix -> "module:function". The function takes a problem or a solution, and a binary file.
PROBLEM_WRITERS = {
    ".min": "simplex.formats.dimacs.writing:write_min",
    ".asn": "simplex.formats.dimacs.writing:write_asn",
    ".max": "simplex.formats.dimacs.writing:write_max",
    ".lp": "simplex.formats.linear_models:write_lp",
    ".mps": "simplex.formats.linear_models:write_mps",
}
SOLUTION_WRITERS = {
    ".json": "simplex.formats.json_solution:write_json",
    ".csv": "simplex.formats.sheets:write_csv",
    ".xlsx": "simplex.formats.xlsx_plans:write_xlsx",
    ".png": "simplex.formats.images:write_png",
    ".svg": "simplex.formats.images:write_svg",
    ".pdf": "simplex.formats.images:write_pdf",
}
PICTURES = (".png", ".svg", ".pdf")
_EXTRAS = {".xlsx": ("openpyxl", "tables"), **dict.fromkeys(PICTURES, ("matplotlib", "plot"))}
_MISLEADING = {
    **dict.fromkeys((".xls", ".xlsm", ".ods", ".tsv", ".html", ".parquet"), ".csv, .xlsx or .json"),
    **dict.fromkeys((".jpg", ".jpeg", ".gif", ".eps"), ".png, .svg or .pdf"),
}
_OTHER_SOLUTIONS = "simplex.formats.dimacs.writing:write_solution"


def write(item: Problem | Solution, path: PathName) -> None:
    """Write a problem or a solution, whole or not at all, in the format that the suffix names.

    docs/formats.md lists the suffixes. A solution under any other is written as DIMACS. A further .gz,
    .bz2 or .xz compresses the file.
    """
    write_beside(item, path, ())


def check_writer(path: PathName) -> None:
    """Refuse a format that is not written, or that needs a missing extra. Call it before long work."""
    if instead := _MISLEADING.get(format_suffix(path)):
        raise InvalidProblem(f"{path}: {format_suffix(path)} files are not written. Use {instead}.")
    if extra := _EXTRAS.get(format_suffix(path)):
        require(*extra)


def write_beside(item: Problem | Solution, path: PathName, inputs: Iterable[PathName]) -> None:
    """`write`, but never over one of the inputs."""
    suffix = format_suffix(path)
    if not isinstance(item, Problem | Solution):
        raise TypeError(f"write() takes a problem or a solution, then a path; not {type(item).__name__}.")
    if isinstance(item, Problem) != (suffix in PROBLEM_WRITERS):
        raise InvalidProblem(f"{path}: problems, and only they, are written as {', '.join(PROBLEM_WRITERS)}.")
    check_writer(path)
    writer = resolve_name((PROBLEM_WRITERS | SOLUTION_WRITERS).get(suffix, _OTHER_SOLUTIONS))
    with open_output(path, inputs) as file:
        writer(item, file)
