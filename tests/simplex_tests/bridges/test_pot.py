import inspect
import warnings

import numpy as np
import ot
import pytest
import scipy.sparse
from hypothesis import given
from hypothesis import strategies as st

import simplex
from simplex.bridges.pot import emd, emd2, emd2_lazy

HALVES, COSTS = np.array([0.5, 0.5]), np.array([[0.0, 1.0], [2.0, 0.5]])


def instance(seed, rows=4, columns=5):
    """Histograms with empty bins, and costs with one optimal plan."""
    rng = np.random.default_rng(seed)
    a, b = (rng.random(size) * (np.arange(size) != rng.integers(1, 7)) for size in (rows, columns))
    return a / a.sum(), b / b.sum(), rng.random((rows, columns))


@pytest.mark.parametrize(("ours", "theirs"), [(emd, ot.emd), (emd2, ot.emd2), (emd2_lazy, ot.lp.emd2_lazy)])
def test_the_arguments_are_those_of_pot(ours, theirs):
    mine, expected = (
        [(p.name, p.default) for p in inspect.signature(f).parameters.values()] for f in (ours, theirs)
    )
    assert mine[: len(expected)] == expected


@given(st.integers(0, 10**6), st.integers(1, 7), st.integers(1, 7))
def test_plans_and_logs_agree_with_pot(seed, rows, columns):
    a, b, cost = instance(seed, rows, columns)
    (plan, log), (expected, their_log) = emd(a, b, cost, log=True), ot.emd(a, b, cost, log=True)
    np.testing.assert_allclose(plan, expected, atol=1e-12)
    assert log.keys() == their_log.keys()
    assert (log["warning"], log["result_code"]) == (their_log["warning"], their_log["result_code"])
    assert log["cost"] == emd2(a, b, cost) == pytest.approx(their_log["cost"], abs=1e-12)
    assert a @ log["u"] + b @ log["v"] == pytest.approx(log["cost"], abs=1e-12)
    assert (log["u"][:, None] + log["v"] <= cost + 1e-12).all()
    for name, masses in (("u", a), ("v", b)):
        np.testing.assert_allclose(log[name][masses > 0], their_log[name][masses > 0], atol=1e-9)


def test_empty_histograms_are_uniform():
    assert emd2([], None, COSTS.tolist()) == 0.25


def test_columns_of_histograms_give_a_list():
    a, b, cost = instance(1)
    many = np.stack([b, b[::-1]], axis=1)
    assert emd2(a, many, cost) == pytest.approx(ot.emd2(a, many, cost))
    loss, log = emd2(a, many, cost, return_matrix=True)[1]
    assert (log["G"] * cost).sum() == pytest.approx(loss)


def test_float32_stays_float32():
    a, b, cost = (array.astype(np.float32) for array in instance(2))
    assert emd(a, b, cost).dtype == emd2(a, b, cost).dtype == np.float32
    assert emd([], b, cost).dtype == emd2(a, b, cost.astype(float)).dtype == np.float64
    assert emd2(a, b, cost) == pytest.approx(ot.emd2(a, b, cost), rel=1e-6)


def test_a_sparse_matrix_allows_only_its_cells():
    cost = scipy.sparse.coo_array(([5.0, 0.0, 0.0], ([0, 0, 1], [0, 1, 0])), shape=(2, 2))
    plan = emd([0.75, 0.25], HALVES, cost)
    assert plan.toarray().tolist() == [[0.25, 0.5], [0.25, 0]]
    with pytest.raises(simplex.Infeasible):
        emd([0.25, 0.75], HALVES, cost)


def test_unequal_masses_are_refused_or_scaled():
    with pytest.raises(AssertionError, match="same sum"):
        emd(HALVES, [1, 3], COSTS)
    with pytest.raises(simplex.InvalidProblem, match="shape"):
        emd(HALVES, [1], COSTS)
    assert emd2(HALVES, [1, 3], COSTS, check_marginals=False) == 0.5


def test_tensors_get_the_gradients_of_pot():
    torch = pytest.importorskip("torch", reason="PyTorch is too large for CI")
    results = []
    for function in (emd2, ot.emd2):
        tensors = [
            torch.tensor(array + 0.0, requires_grad=True) for array in (HALVES, np.array([0.25, 0.75]), COSTS)
        ]
        loss = function(*tensors)
        loss.backward()
        results.append([loss, *(tensor.grad for tensor in tensors)])
    torch.testing.assert_close(*results)


def described(result):
    """Its kinds and shapes. The tests of each kind say where its type differs from POT's."""
    if isinstance(result, float | np.floating):
        return float
    if isinstance(result, dict):
        return {key: described(value) for key, value in result.items()}
    if isinstance(result, list | tuple):
        return type(result), list(map(described, result))
    return type(result), getattr(result, "dtype", None), getattr(result, "shape", None)


def outcome(function, *arguments, **options):
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return function(*arguments, **options)
    except AssertionError:
        return AssertionError


@given(
    st.integers(0, 10**6),
    st.sampled_from([np.float64, np.float32]),
    st.sampled_from([np.asarray, np.asfortranarray, scipy.sparse.csr_matrix, scipy.sparse.coo_array]),
    st.sampled_from(["", "", "no a", "no b", "more", "short", "undefined"]),
    st.fixed_dictionaries({"log": st.booleans(), "check_marginals": st.booleans()}),
)
def test_results_agree_with_pot_in_value_type_and_error(seed, dtype, form, twist, options):
    a, b, cost = instance(seed)
    if twist == "undefined" and form is np.asarray:
        cost[a == 0], cost[:, b == 0] = np.nan, -np.inf
    a, b = a.astype(dtype), (b * (2 if twist == "more" else 1)).astype(dtype)[twist == "short" :]
    given = (a[:0] if twist == "no a" else a), (b[:0] if twist == "no b" else b), form(cost)
    for ours, theirs, more in (
        (emd, ot.emd, {}),
        (emd2, ot.emd2, {}),
        (emd2, ot.emd2, {"return_matrix": True}),
    ):
        found, expected = (outcome(function, *given, **options, **more) for function in (ours, theirs))
        if (twist, dtype) != ("no a", np.float32):  # uniform masses are doubles here
            assert described(found) == described(expected)
        if expected is not AssertionError:
            found, expected = (x[0] if isinstance(x, list | tuple) else x for x in (found, expected))
            assert (
                abs(found - expected).max() < 1e-6 if ours is emd else found == pytest.approx(expected, 1e-6)
            )


@given(st.integers(0, 10**6), st.sampled_from(["sqeuclidean", "euclidean", "cityblock"]), st.booleans())
def test_clouds_of_points_agree_with_pot(seed, metric, weighted):
    rng, (a, b, _) = np.random.default_rng(seed), instance(seed)
    given = rng.integers(99, size=(4, 2)) / 1, rng.random((5, 2)), *((a, b) if weighted else (None, None))
    found, expected = (function(*given, metric) for function in (emd2_lazy, ot.lp.emd2_lazy))
    assert described(found) == described(expected)
    assert found[0] == pytest.approx(expected[0]) == (found[1]["G"] * ot.dist(*given[:2], metric)).sum()


@pytest.mark.parametrize("dtype", [np.float16, np.float32])
@pytest.mark.parametrize("scale", [4e5, 1e40, 1e-50])
def test_narrow_masses_do_not_narrow_the_cost_or_overflow_the_duals(dtype, scale):
    a, b = np.array([[0.5, 0.5], [0.25, 0.75]], dtype)
    loss, log = emd2(a, b, scale * np.array([[0, 1], [1, 0]]), log=True)
    assert (type(loss), loss) == (np.float64, scale / 4)
    assert a @ log["u"].astype(float) + b @ log["v"].astype(float) == pytest.approx(loss, rel=1e-6, abs=0)


def test_the_cost_of_integers_is_an_int():
    given = [2, 1], [1, 2], [[1, 2], [3, 1]]
    loss, log = emd2(*given, log=True)
    costs = loss, log["cost"], emd2(*given), emd(*given, log=True)[1]["cost"]
    assert {(type(cost), cost) for cost in costs} == {(int, 4)}


@pytest.mark.parametrize("form", [scipy.sparse.csr_matrix, scipy.sparse.csr_array])
def test_a_sparse_plan_multiplies_cell_by_cell(form):
    cost = np.array([[1.0, 2], [4, 3]])
    assert (emd(HALVES, [0.25, 0.75], form(cost)) * cost).sum() == 2.25


def test_integer_masses_truncate_nothing():
    counts = np.array([1, 0], np.uint8)
    assert emd(counts, counts, COSTS).dtype == np.int64
    assert emd([], counts, COSTS).tolist() == [[0.5, 0], [0.5, 0]]
    assert emd2(counts, HALVES, COSTS) == 0.5
    assert emd2([3], [3], [[2**60 + 1]]) == 3 * 2**60 + 3


@pytest.mark.parametrize("form", [np.array, scipy.sparse.coo_array])
def test_an_undefined_cost_matters_only_between_masses(form):
    cost = form(np.array([[1, 2], [2, 1], [np.nan, np.nan]]))
    loss, log = emd2([0.5, 0.5, 0], [0.25, 0.75], cost, log=True)
    assert loss == 1.25
    assert np.isfinite(log["u"]).all()
    with pytest.raises(simplex.InvalidProblem, match=r"^M\[2, 0\] is nan"):
        emd2([0.5, 0.25, 0.25], [0.25, 0.75], cost)


def test_a_bad_mass_or_point_is_named_as_in_the_call():
    for place, call in {
        r"a\[1\] is -0.5": lambda: emd([1.5, -0.5], HALVES, COSTS),
        r"b\[0\] is nan": lambda: emd(HALVES, [np.nan, 1], COSTS),
        r"X_b\[0, 1\] is inf": lambda: emd2_lazy(COSTS, [[0, np.inf]]),
    }.items():
        with pytest.raises(simplex.InvalidProblem, match=f"^{place}"):
            call()


@pytest.mark.parametrize("cost", [scipy.sparse.coo_array(np.eye(2)), np.array([[1, np.inf], [np.inf, 1]])])
def test_masses_that_were_rounded_may_miss_their_only_routes(cost):
    for digits in (9, 12):
        assert emd2([1 / 3, 2 / 3], np.round([1 / 3, 2 / 3], digits), cost, log=True)[0] == pytest.approx(1)
    for scale, digits in ((1, 6), (1e-12, 2)):
        with pytest.raises(simplex.Infeasible):
            emd2(scale * np.array([1 / 3, 2 / 3]), scale * np.round([1 / 3, 2 / 3], digits), cost)


class Tensor:
    """Like those of JAX and PyTorch, its backend casts to the dtype of a model."""

    __dlpack__ = None

    def __init__(self, values, dtype=None):
        self.values = np.asarray(values, dtype)
        self.dtype, self.shape, self.ndim = self.values.dtype, self.values.shape, self.values.ndim


class TensorBackend(ot.backend.NumpyBackend):
    __type__ = Tensor

    def _to_numpy(self, a):
        return a.values

    def _from_numpy(self, a, type_as=None):
        return Tensor(a, None if type_as is None else type_as.dtype)


@pytest.fixture(params=["own", "torch"])
def tensor(request, monkeypatch):
    """Makes a tensor from a NumPy array."""
    if request.param == "torch":
        return pytest.importorskip("torch", reason="PyTorch is too large for CI").from_numpy
    monkeypatch.setattr(ot.backend, "_BACKEND_IMPLEMENTATIONS", [TensorBackend])
    monkeypatch.setattr(ot.backend, "_BACKENDS", {})
    return Tensor


def values(tensor):
    return tensor.values if isinstance(tensor, Tensor) else tensor.numpy()


def test_no_tensor_truncates_or_overflows_a_result(tensor):
    counts, whole = tensor(np.array([1, 3])), tensor(np.array([[1, 4], [3, 2]]))
    assert values(emd([], tensor(np.array([0.25, 0.75])), whole)).tolist() == [[0.25, 0.25], [0, 0.5]]
    assert values(emd([], [], whole)).tolist() == [[0.5, 0], [0, 0.5]]
    assert values(emd2(tensor(np.array([2, 2])), counts, tensor(COSTS + 0.125))) == 2.5
    assert values(emd2(tensor(np.float16(HALVES)), [0.25, 0.75], tensor(4e5 * COSTS))) == 2e5
    assert values(emd(tensor(np.float32(HALVES)), [], COSTS.tolist())).dtype == np.float32


@pytest.mark.parametrize("form", ["list", "sparse", "points"])
def test_other_forms_of_costs_get_the_gradients_of_pot(form):
    torch, results = pytest.importorskip("torch", reason="PyTorch is too large for CI"), []
    for dense, lazy in ((emd2, emd2_lazy), (ot.emd2, ot.lp.emd2_lazy)):
        a, b, cost = (
            torch.tensor(x, requires_grad=True) for x in ([0.5, 0.5], [0.25, 0.75], [[1.0, 4], [0, 2]])
        )
        if form == "points":
            loss, log = lazy(cost, 2 * cost, a, b)
        else:
            loss, log = dense(a, b, cost.tolist() if form == "list" else cost.to_sparse(), return_matrix=True)
        loss.backward()
        results.append(
            [loss, log["G"].to_dense(), log["G"].layout == torch.strided, a.grad, b.grad, cost.grad]
        )
    torch.testing.assert_close(*results)


@pytest.mark.parametrize(
    ("family", "first", "second", "optimum"),
    [
        ("ClassicImages", 1001, 1003, 764360198),
        ("ClassicImages", 1003, 1009, 1258549336),
        ("MicroscopyImages", 1002, 1003, 10368915611),
        ("WhiteNoise", 1001, 1002, 72631474),
    ],
)
def test_dotmark_pairs_agree_with_pot(public, family, first, second, optimum):
    a, b = (
        np.loadtxt(public / f"ot/dotmark/{family}/data32_{n}.csv", delimiter=",").ravel()
        for n in (first, second)
    )
    cost = ot.dist(np.indices((32, 32), float).reshape(2, -1).T)
    assert emd2(a, b, cost) == optimum
    a, b = a / a.sum(), b / b.sum()
    assert emd2(a, b, cost) == pytest.approx(ot.emd2(a, b, cost, numItermax=10**8), rel=1e-11)
