"""Plans as CSV. No name can become a formula in it."""

import codecs
import re
from typing import IO

from simplex._present.columns import Labels, batches
from simplex._present.plan import title
from simplex._solution import Solution


def write_csv(solution: Solution, file: IO[bytes]) -> None:
    """The shipments alone, so that the file is one table and its last column adds up to the total."""
    table = solution._plan(1).answer
    names = (name for column in table.values() if isinstance(column, Labels) for name in column.tolist())
    if not all(str(name).isascii() for name in names):
        file.write(codecs.BOM_UTF8)  # or Excel would take it for a legacy code page
    file.write(f"{','.join(map(title, table))}\n".encode())
    for batch in batches(*table.values(), quote=_csv_field, missing=""):
        file.write("".join(f"{','.join(row)}\n" for row in batch).encode("utf-8", "replace"))


def _csv_field(name: str) -> str:
    if re.match(r"\s*[=+\-@＝＋－＠]|[\t\r]", name) and not re.fullmatch(r"-[\d.]+", name):
        name = f"'{name}"
    return '"{}"'.format(name.replace('"', '""')) if re.search(r'[,;"\t\r\n]', name) else name
