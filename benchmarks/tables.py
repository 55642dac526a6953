"""How long tables take to read, and in how much memory, beside pandas.

    python benchmarks/tables.py [--large]

pandas only parses the cells; it neither finds the layout nor keeps decimals exact. Each reading runs in a
process of its own, and the median of three counts. Times are CPU seconds, and memory is the growth of the
peak resident size.
"""

import argparse
import multiprocessing
import resource
import tempfile
import time
import warnings
from collections.abc import Callable, Iterator
from itertools import islice
from pathlib import Path
from random import Random

import numpy as np

STYLES: dict[str, tuple[str, Callable[[float], str]]] = {
    "integers": (",", lambda cost: str(int(cost))),
    "cents": (",", "{:.2f}".format),
    "doubles in full": (",", repr),
    "15 digits, exact": (",", "{:.15g}".format),
    "20 digits, exact": (",", "{:.20g}".format),
    "decimal commas": (";", lambda cost: f"{cost:.2f}".replace(".", ",")),
    "currency": (",", '"${:,.2f}"'.format),
    "aligned": (" ", "{:8.2f}".format),
}


def matrix_lines(side: int, style: str) -> Iterator[str]:
    separator, written = STYLES[style]
    random = np.random.default_rng(0)
    yield separator.join(["Plant", *(f"D{n}" for n in range(side)), "Supply"])
    for row in range(side):
        yield separator.join([f"S{row}", *map(written, random.uniform(1, 2000, side).tolist()), "10"])
    yield separator.join(["Demand", *["10"] * side])


def route_lines(side: int) -> Iterator[str]:
    random = np.random.default_rng(0)
    yield "From,To,Cost,Supply,Demand"
    for row in range(side):
        yield from (f"S{row},D{n},{cost},10,10" for n, cost in enumerate(random.integers(1, 2000, side)))


def long_lines(
    height: int, width: int, name: Callable[[int], str] = "s{}".format, written: Callable[[int], object] = int
) -> Iterator[str]:
    yield ",".join(["", *(f"d{n}" for n in range(width)), "Supply"])
    for row, costs in enumerate(np.random.default_rng(0).integers(10, 999, (height, width), np.int16)):
        yield ",".join(map(str, [name(row), *map(written, costs.tolist()), width]))
    yield ",".join(["Demand", *[str(height)] * width, ""])


def word(number: int) -> str:
    """A name with no digit in it."""
    return str(number * 7919 + 10**5).translate(str.maketrans("0123456789", "bdkmrsaeou")).title()


def cyrillic(number: int) -> str:
    return "".join(Random(number).choices("абвгдежзиклмнопрстуфхцчшыэюя", k=8 + number % 5)).title()


def bare_lines(height: int, width: int) -> Iterator[str]:
    return (line.partition(",")[2] for line in islice(long_lines(height, width), 1, None))


def network_lines(places: int) -> Iterator[str]:
    """Six routes from each place, and below them the list of places."""
    random = np.random.default_rng(0)
    yield "from,to,cost,capacity"
    for number, (end, cost, most) in enumerate(random.integers(1, (places, 100, 50), (6 * places, 3))):
        yield f"n{number // 6},n{(number // 6 + end) % places},{cost},{most}"
    yield "\nname,supply"
    yield from (f"n{number},{(-1) ** number * (number % 9)}" for number in range(places))


def save(path: Path, lines: Iterator[str]) -> None:
    if path.suffix == ".csv":
        with path.open("w") as file:
            file.writelines(f"{line}\n" for line in lines)
        return
    import openpyxl

    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet()
    for line in lines:
        sheet.append([int(cell) if cell.isdigit() else cell for cell in line.split(",")])
    book.save(path)


def measure(path: Path, separator: str, is_ours: bool) -> tuple[float, float]:
    import pandas as pd

    import simplex.formats.planning  # noqa: F401 (loading is not timed, as it is not for pandas)
    from simplex import read

    warnings.simplefilter("ignore", pd.errors.DtypeWarning)
    memory, started = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss, time.process_time()
    if is_ours:
        read(path)
    elif path.suffix == ".xlsx":
        pd.read_excel(path)
    else:
        pd.read_csv(path, sep=separator.replace(" ", r"\s+"), decimal="," if separator == ";" else ".")
    return time.process_time() - started, (resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - memory) / 1024


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--large", action="store_true", help="add a matrix of ten million cells")
    cases = [
        (f"1,000 × 1,000, {style}", ".csv", STYLES[style][0], matrix_lines(1000, style)) for style in STYLES
    ]
    if parser.parse_args().large:
        cases.append(("3,163 × 3,163, cents", ".csv", ",", matrix_lines(3163, "cents")))
    for shape in ((5000, 5), (50_000, 5), (500_000, 5), (5, 50_000)):
        cases.append(("{:,} × {:,}, integers".format(*shape), ".csv", ",", long_lines(*shape)))
    cases.append(("50,000 × 5, words as names", ".csv", ",", long_lines(50_000, 5, word)))
    cases.append(("100,000 × 5, random Cyrillic names", ".csv", ",", long_lines(100_000, 5, cyrillic)))
    hard = long_lines(100_000, 5, lambda row: f"Bäckerei {word(row)} {row % 97}", lambda cost: cost / 7)
    cases.append(("100,000 × 5, long names with accents, doubles", ".csv", ",", hard))
    cases.append(("50,000 × 5, no labels", ".csv", ",", bare_lines(50_000, 5)))
    cases.append(("240,000 routes among 40,000 places", ".csv", ",", network_lines(40_000)))
    cases.append(("200,000 routes in 5 columns", ".csv", ",", route_lines(448)))
    cases.append(("300 × 300, xlsx", ".xlsx", ",", matrix_lines(300, "integers")))
    print("| table | seconds | MB | pandas, seconds | ratio |\n|---|--:|--:|--:|--:|")
    with (
        tempfile.TemporaryDirectory() as folder,
        multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool,
    ):
        for name, suffix, separator, lines in cases:
            save(path := Path(folder, f"table{suffix}"), lines)
            runs = [[pool.apply(measure, (path, separator, own)) for own in (True, False)] for _ in range(3)]
            ours, theirs = np.median(runs, 0)
            print(
                f"| {name} | {ours[0]:.3f} | {ours[1]:.0f} | {theirs[0]:.3f} | {ours[0] / theirs[0]:.1f} |",
                flush=True,
            )


if __name__ == "__main__":
    main()
