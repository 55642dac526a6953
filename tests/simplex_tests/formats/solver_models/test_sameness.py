"""A workbook whose tables say all that its model says is read as the problem of those tables."""

import pytest

import simplex
from tests.simplex_tests.formats.solver_models.books import LIMITS, Book, crates, solved_crates
from tests.simplex_tests.formats.tables.planner import read


def routes(*constraints):
    book = Book().put("A1", "From|To|Cost|Flow\nP|W|2|0\nP|X|9|0\nW|X|3|0\nW|Y|4|0")
    book.put("F1", "Node|Supply|Out-In\nP|30\nW|0\nX|-10\nY|-15").put("J1", "=SUMPRODUCT(C2:C5,D2:D5)")
    book.fill("H2:H5", "=SUMIF($A$2:$A$5,F2,$D$2:$D$5)-SUMIF($B$2:$B$5,F2,$D$2:$D$5)")
    return book.solver("J1", "D2:D5", "H2:H5 <= G2:G5", *constraints)


@pytest.mark.parametrize("options", ["", "--sheet Model", "--decimal point", "--allow-shortage"])
def test_a_list_of_routes_is_a_flow_problem(options):
    problem = read(routes().saved(), options)
    assert type(problem) is simplex.FlowProblem
    assert simplex.solve(problem).flow.tolist() == [25, 0, 10, 15]


@pytest.mark.parametrize("book", [crates(), solved_crates(), solved_crates("B8:E10 int", "B8:E10 >= 0")])
def test_a_matrix_is_a_transport_problem(book):
    problem = read(book.saved())
    assert type(problem) is simplex.TransportProblem
    assert simplex.solve(problem).cost == 1685
    assert problem.reading[-1].endswith("by changing B8:E10. The tables state the same problem.")


def test_a_shortage_is_explained_or_allowed_as_for_tables():
    data = solved_crates().put("H8", "10").saved()
    assert type(read(data)) is simplex.TransportProblem
    assert simplex.solve(read(data, "--allow-shortage")).to_frame()["amount"].sum() == 130


@pytest.mark.parametrize(
    "book",
    [
        routes("D2 <= 20"),
        solved_crates("B8:E10 <= 45"),
        solved_crates("D8 = 0"),
        solved_crates("F8 >= 1"),
        solved_crates().put("B15", "=SUMPRODUCT(B2:E4,B8:E10)+F8"),
        crates().solver("B15", "B8:E10", "F8:F10 = H8:H10", LIMITS[1]),
        crates().solver("B15", "B8:E10", "F8:F10 <= 69", LIMITS[1]),
    ],
)
def test_a_model_that_says_more_is_a_linear_program(book):
    assert isinstance(read(book.saved()), simplex.LinearProgram)
