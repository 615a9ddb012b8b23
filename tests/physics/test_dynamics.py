"""Trajectories and avalanches."""

import _thread
import math
import threading
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import netalliance as na


def mean_size(G, beta):
    sizes = [
        size
        for size in range(1, len(G) + 1)
        for nodes in combinations(G, size)
        if na.is_strong_defensive_alliance(G, nodes)
    ]
    return np.average(sizes, weights=np.exp(-beta * np.array(sizes)))


@pytest.mark.parametrize("beta", [-0.5, 0.0, 1.0])
def test_the_density_is_the_mean_that_enumeration_gives(beta):
    G = nx.petersen_graph()
    run = na.anneal(G, betas=[beta] * 20, sweeps=1000, seed=0)
    assert run.beta.tolist() == [beta] * 20
    assert run.density.mean() * len(G) == pytest.approx(mean_size(G, beta), rel=0.01)


def test_each_component_has_its_own_chain_and_is_never_empty():
    parts = nx.petersen_graph(), nx.path_graph(5), nx.empty_graph(1)
    G = nx.disjoint_union_all(parts)
    run = na.anneal(G, betas=[1.0], sweeps=20_000, seed=0)
    expected = sum(mean_size(part, 1.0) for part in parts)
    assert run.density[0] * len(G) == pytest.approx(expected, rel=0.01)
    assert run.nodes == {15}
    assert all(run.last & part for part in nx.connected_components(G))


def test_seed_vertices_join_the_answers_of_their_components_only():
    G = nx.disjoint_union_all([nx.petersen_graph(), nx.cycle_graph(6), nx.path_graph(2)])
    run = na.anneal(G, containing=[0, 12], excluding=[1, 11], seed=0)
    assert len(run.nodes) == 7
    assert {0, 12, 13} <= run.nodes & run.last
    assert not {1, 11, 16, 17} & (run.nodes | run.last)


@given(
    st.integers(1, 25), st.floats(0, 1), st.integers(0, 999),
    st.sampled_from(["single", "bridge", "tree"]),
    st.lists(st.floats(allow_nan=False, allow_infinity=False) | st.floats(0, 2), min_size=1),
)  # fmt: skip
def test_any_need_and_schedule_give_alliances(n, p, seed, moves, betas):
    G = nx.relabel_nodes(nx.gnp_random_graph(n, p, seed=seed), str)
    rng = np.random.default_rng(seed)
    need = {v: int(rng.integers(d + 1)) for v, d in G.degree}
    run = na.anneal(G, betas=betas, sweeps=5, moves=moves, need=need, seed=seed)
    for nodes in (run.nodes, run.last):
        assert nodes
        assert not na.deficits(G, nodes, need=need)
    assert np.all((len(run.nodes) / n - 1e-9 <= run.density) & (run.density <= 1 + 1e-9))


def test_the_seed_fixes_the_trajectory():
    G = nx.karate_club_graph()
    first, again, other = (na.anneal(G, seed=seed) for seed in (1, 1, 2))
    assert (first.density.tolist(), first.last) == (again.density.tolist(), again.last)
    assert first.density.tolist() != other.density.tolist()


def test_a_cubic_graph_drops_near_the_transition_and_finds_a_shortest_cycle():
    G = nx.random_regular_graph(3, 2000, seed=0)
    run = na.anneal(G, seed=0)
    assert run.beta[run.density < 0.095][0] == pytest.approx(0.75, abs=0.03)
    assert len(run.nodes) == nx.girth(G)


def test_progress_goes_to_standard_error_only_when_asked_for(capsys):
    na.anneal(nx.petersen_graph())
    assert capsys.readouterr() == ("", "")
    na.anneal(nx.petersen_graph(), progress=True)
    shown = capsys.readouterr()
    assert "anneal" in shown.err
    assert not shown.out


def test_ctrl_c_ends_an_endless_stay():
    timer = threading.Timer(0.1, _thread.interrupt_main)
    with pytest.raises(KeyboardInterrupt):
        timer.start()
        na.anneal(nx.petersen_graph(), betas=[0], sweeps=10**10)
    timer.join()


@pytest.mark.parametrize(
    ("options", "error", "words"),
    [
        ({"betas": []}, ValueError, "betas must hold at least one"),
        ({"betas": 1.0}, TypeError, "betas must be a sequence"),
        ({"betas": "12"}, TypeError, "betas must be a sequence"),
        ({"betas": [[1, 2]]}, TypeError, "betas must be a number"),
        ({"betas": [1, math.nan]}, ValueError, "betas must lie in"),
        ({"betas": [math.inf]}, ValueError, "betas must lie in"),
        ({"sweeps": 0}, ValueError, "sweeps must be at least 1"),
        ({"sweeps": 10**30}, ValueError, "sweeps must be at most"),
        ({"sweeps": 1.5}, TypeError, "sweeps must be an integer"),
        ({"moves": "loop"}, ValueError, "'single', 'bridge', 'tree'"),
        ({"containing": 99}, nx.NodeNotFound, "99"),
        ({"need": 4}, nx.NetworkXUnfeasible, "no alliance"),
    ],
)
def test_a_bad_argument_is_named(options, error, words):
    with pytest.raises(error, match=words):
        na.anneal(nx.petersen_graph(), **options)


def test_the_vertex_that_cannot_be_kept_is_named():
    reason = "'Napoleon' cannot be kept: .*without 'Myriel', which is excluded"
    with pytest.raises(nx.NetworkXUnfeasible, match=reason):
        na.anneal(nx.les_miserables_graph(), containing=["Javert", "Napoleon"], excluding="Myriel")
