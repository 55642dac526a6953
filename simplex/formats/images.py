"""A solution's picture as a PNG, SVG or PDF file. The same solution gives the same bytes."""

import warnings
from functools import partial
from typing import IO

from simplex._base import require
from simplex._solution import Solution


def _save(solution: Solution, file: IO[bytes], form: str) -> None:
    figure, settings = solution._figure(), {"svg.fonttype": "none", "svg.hashsalt": "ettree"}
    undated = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}.get(form)
    with warnings.catch_warnings(), require("matplotlib", "plot").rc_context(settings):
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure.savefig(file, format=form, dpi=150, metadata=undated)


write_png, write_svg, write_pdf = (partial(_save, form=form) for form in ("png", "svg", "pdf"))
