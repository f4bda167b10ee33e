import random

import numpy as np
import pytest
from scipy.optimize import brentq

from hydraulics.inputs.features import WATER_MATERIALS
from hydraulics.inputs.norms import built_in_norms
from hydraulics.pressure.elimination import Elimination
from hydraulics.pressure.headloss import Resistance, catalogue
from hydraulics.pressure.solver import Circuit, solve_flows
from tests.support.epanet import epanet_heads_m
from tests.support.grids import Grid

NORMS = built_in_norms()
SIZES = [s for m in WATER_MATERIALS for s in catalogue(NORMS, m)]
DN200 = next(size for size in SIZES if size.diameter_mm == 200)


def solved(count, ends, law, demands):
    known = np.where(np.arange(count), np.nan, 0)
    return solve_flows(Circuit(count, *np.array(ends).T), law, demands, known)


@pytest.mark.parametrize("seed", range(60))
def test_both_kirchhoff_laws_hold_on_random_networks(seed):
    dice = random.Random(seed)
    count = dice.randint(2, 60)
    ends = [(node, dice.randrange(node)) for node in range(1, count)]
    ends += [tuple(dice.sample(range(count), 2)) for _ in range(dice.randint(0, count))]
    ends += dice.choices(ends, k=2)  # parallel pipes
    demands = np.array([dice.choice((0, 0, dice.uniform(-10, 30))) for _ in range(count)], float)
    demands[0] -= demands.sum()
    lengths = np.array([dice.uniform(2, 2000) for _ in ends])
    law = Resistance(dice.choices(SIZES, k=len(ends)), lengths, NORMS)
    flows, heads = solved(count, ends, law, demands)

    arriving = np.zeros(count)
    for (start, end), flow, loss in zip(ends, flows, law(flows)[0], strict=True):
        arriving[start] -= flow
        arriving[end] += flow
        assert heads[start] - heads[end] == pytest.approx(loss, abs=1e-3)
    assert arriving == pytest.approx(demands, abs=1e-5)


def test_two_parallel_pipes_split_as_a_scalar_root_finder_says():
    law = Resistance([DN200, DN200], np.array([300.0, 900.0]), NORMS)
    first = brentq(lambda q: np.subtract(*law(np.array([q, 50 - q]))[0]), 0, 50)
    flows, _ = solved(2, [(0, 1), (0, 1)], law, np.array([-50.0, 50.0]))
    assert flows == pytest.approx([first, 50 - first], abs=1e-5)


def test_it_converges_on_both_sides_of_the_step_at_1_2_m_s():
    law = Resistance([DN200, DN200], np.array([500.0, 501.0]), NORMS)
    at_step_ls = 1.2 * np.pi * 0.2026**2 / 4 * 1000
    for total in 2 * at_step_ls + np.linspace(-0.3, 0.3, 121):
        flows, _ = solved(2, [(0, 1), (0, 1)], law, np.array([-total, total]))
        assert np.ptp(law(flows)[0]) < 1e-5


def test_a_balanced_bridge_carries_nothing():
    ends = [(0, 1), (0, 2), (1, 3), (2, 3), (1, 2)]
    law = Resistance([DN200] * 5, np.full(5, 400.0), NORMS)
    flows, _ = solved(4, ends, law, np.array([-40.0, 0, 0, 40]))
    assert flows == pytest.approx([20, 20, 20, 20, 0], abs=1e-5)


@pytest.mark.parametrize("seed", range(12))
def test_elimination_agrees_with_a_dense_solver(seed):
    dice = np.random.default_rng(seed)
    size = int(dice.integers(2, 900))
    extra = dice.integers(0, size, (2, dice.integers(0, size)))
    tree = np.array([[node, dice.integers(node)] for node in range(1, size)]).T
    starts, ends = np.hstack([tree, extra[:, extra[0] != extra[1]]])
    conductances, inflows = 10 ** dice.uniform(-2, 3, len(starts)), dice.normal(size=size)
    leaks = np.where(np.arange(size) % 50, 0, 1.0)
    matrix = np.diag(leaks)
    for a, b, conductance in zip(starts, ends, conductances, strict=True):
        matrix[np.ix_([a, b], [a, b])] += conductance * np.array([[1, -1], [-1, 1]])
    found = Elimination(size, starts, ends).factored(conductances, leaks)(inflows)
    assert found == pytest.approx(np.linalg.solve(matrix, inflows), abs=1e-6)


@pytest.mark.parametrize(("pipes", "kept_share"), [(3000, 0.6), (3000, 1.0), (8000, 1.0)])
def test_a_street_grid_gets_epanets_heads(tmp_path, pipes, kept_share):
    """The largest is slow enough to factor for its last steps to use the factors again."""
    grid = Grid.of(pipes, kept_share)
    (tmp_path / "grid.inp").write_text(grid.inp())
    theirs = epanet_heads_m(tmp_path / "grid.inp", tmp_path)
    _, heads = solve_flows(grid.circuit(), grid.law(), grid.demands_ls, grid.known_heads_m())
    assert heads == pytest.approx([theirs[f"N{n}"] for n in range(len(heads))], abs=1e-3)
