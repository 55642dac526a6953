"""A stack of cost matrices gives what POT gives for each."""

import numpy as np
import ot
import pytest
from hypothesis import given, settings

import simplex
from simplex.bridges.pot import emd, emd2
from tests.simplex_tests.rounds.tables import generators


def stack(rng, count=3, height=4, width=5):
    a, b = rng.dirichlet(np.ones(height), count), rng.dirichlet(np.ones(width))
    return a, b, rng.random((count, height, width))


@settings(max_examples=40)
@given(generators)
def test_plans_costs_and_duals_are_those_of_pot(rng):
    a, b, costs = stack(rng, *rng.integers(1, 6, 3))
    b = b if rng.random() < 0.7 else []
    (plans, log), (losses, more) = emd(a, b, costs, log=True), emd2(a, b, costs, return_matrix=True)
    for k, cost in enumerate(costs):
        plan, expected = ot.emd(a[k], np.array(b), cost, log=True)
        np.testing.assert_allclose([plans[k], more["G"][k]], [plan, plan], atol=1e-12)
        assert losses[k] == log["cost"][k] == pytest.approx(expected["cost"], abs=1e-12)
        for name in "uv":
            np.testing.assert_allclose(log[name][k], expected[name], atol=1e-9)


def test_a_member_is_forgiven_or_named_as_it_would_be_alone():
    a, b, costs = stack(np.random.default_rng(1))
    a[1], costs[1, 0] = [0, 0.5, 0.25, 0.25], np.nan
    assert emd2(a, np.tile(b, (3, 1)), costs)[1] == emd2(a[1], b, costs[1])
    a[2, 0] += 0.5
    with pytest.raises(AssertionError, match="Member 2: a and b must have the same sum"):
        emd2(a, b, costs)
    with pytest.raises(simplex.InvalidProblem, match=r"a has the shape \(2, 4\)"):
        emd(a[:2], b, costs)
    assert emd([], [], costs[:0]).shape == (0, 4, 5)


def torch_gradients(function, arrays):
    torch = pytest.importorskip("torch", reason="PyTorch is too large for CI")
    tensors = [torch.tensor(each, requires_grad=True) for each in arrays]
    function(*tensors).backward()
    return [each.grad.numpy() for each in tensors]


def jax_gradients(function, arrays):
    jax = pytest.importorskip("jax", reason="JAX is too large for CI")
    return jax.grad(function, (0, 1, 2))(*map(jax.numpy.asarray, arrays))


@pytest.mark.parametrize("gradients", [torch_gradients, jax_gradients])
def test_each_loss_has_its_gradients(gradients):
    (a, b, costs), weights = stack(np.random.default_rng(2)), [2, -1, 5]
    costs[0, 0, 0] = np.inf
    found = gradients(
        lambda *each: sum(w * x for w, x in zip(weights, emd2(*each), strict=True)), (a, b, costs)
    )
    plans, log = emd(a, b, costs, log=True)
    u, v = (log[name] - log[name].mean(1, keepdims=True) for name in "uv")
    for ours, expected in zip(found, ((u.T * weights).T, weights @ v, (plans.T * weights).T), strict=True):
        np.testing.assert_allclose(ours, expected, atol=1e-5)
