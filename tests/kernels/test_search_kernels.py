import random
import threading

import networkx as nx
import numpy as np
import oracles
import pytest

import netalliance as na
from netalliance._kernels.branch import Branching
from netalliance._kernels.budget import Budget, Spent
from netalliance._kernels.explore import diffuse, shortest_cycle
from netalliance._kernels.field import Field
from netalliance._kernels.instance import NOBODY
from netalliance._kernels.messages import Messages
from netalliance._kernels.ordering import ascending
from netalliance._kernels.peel import largest, refine
from netalliance._kernels.swap import Swaps
from netalliance.model.cores import core
from netalliance.model.problem import make_instance, pose
from netalliance.model.rule import make_rule
from netalliance.search.field import TEMPER


def instance(G, containing=None, excluding=None, **rule):
    return make_instance(na.prepare(G), make_rule(**rule), containing, excluding)


def test_peeling_with_a_constant_need_gives_the_k_core():
    G = nx.gnm_random_graph(300, 700, seed=0)
    for k in (2, 3, 9):
        assert set(largest(instance(G, need=k), NOBODY, Budget())) == set(nx.k_core(G, k))


def test_refinement_visits_each_edge_only_a_few_times():
    whole, budget = instance(nx.random_regular_graph(6, 20_000, seed=0)), Budget()
    assert 0 < len(refine(whole, 0, budget)) < whole.n / 2
    assert budget.used < 20 * len(whole.indices)


def test_refinement_abandons_an_order_that_makes_every_cascade_long():
    whole, budget = instance(nx.complete_bipartite_graph(200, 220)), Budget()
    assert len(refine(whole, 0, budget, np.arange(420, dtype=np.int32))) == 210
    assert budget.used < 30 * len(whole.indices)


def test_shortest_cycle_equals_the_girth():
    for seed in range(30):
        G = nx.k_core(nx.gnm_random_graph(200, 190, seed=seed), 2)
        cycle, finished = shortest_cycle(instance(G, need=2), Budget())
        assert finished and len(cycle) == nx.girth(G)
        assert na.deficits(G, np.array(sorted(G))[cycle].tolist(), need=2) == {}


def test_diffusion_stops_at_the_excluded_and_the_needy():
    G = nx.path_graph(9)
    G.add_edges_from((6, leaf) for leaf in range(9, 15))
    problem = instance(G, 4, excluding=1)
    assert sorted(diffuse(problem, problem.seeds, 3, 99, 1, Budget())) == [2, 3, 4, 5]


def test_diffusion_follows_the_heavier_support():
    G = nx.DiGraph([(0, 1, {"w": 5}), (2, 1, {"w": 1}), (3, 1, {"w": 4}), (1, 4, {"w": 9})])
    problem = pose(G, need=6, weight="w", direction="in").instance(1)
    assert [v for v in diffuse(problem, problem.seeds, 99, 9, 0.9, Budget()) if v != 1] == [0, 3, 2]


def test_a_core_tells_an_ended_budget_from_no_alliance():
    assert core(instance(nx.path_graph(9), need=2), budget=Budget(10**6)) is None
    for work in (0, 100):
        with pytest.raises(Spent):
            core(instance(nx.cycle_graph(900), 0, need=2), budget=Budget(work))


def test_the_radix_sort_is_numpys_stable_one():
    keys = np.random.default_rng(0).normal(size=3000).round(1).astype(np.float32) + np.float32(0)
    keys[:3] = np.inf, -np.inf, 1e-30
    np.testing.assert_array_equal(ascending(keys), np.argsort(keys, kind="stable"))


def test_the_mean_field_is_the_same_on_every_instruction_set_and_finds_a_planted_set():
    G = nx.planted_partition_graph(6, 40, 0.5, 0.03, seed=0)
    problem, odds = instance(G, 0), []
    for portable in (False, True):
        field = Field(problem, np.full(240, 1 / 6, np.float32), 1, 0, 0.3, 30, portable)
        field.flow(60, 40, 40, {**TEMPER, "gain": 0.7}, Budget())
        odds.append(field.odds())
    np.testing.assert_array_equal(*odds)
    assert set(np.argsort(-odds[0])[:40]) == set(range(40))


def test_diffusion_ranks_a_vertexs_own_clique_first():
    problem = instance(nx.ring_of_cliques(30, 8), 20)
    assert set(diffuse(problem, problem.seeds, 99, 20, 0.9, Budget())[:8]) == set(range(16, 24))


def test_swaps_return_only_alliances_within_the_cap():
    rng, found = random.Random(0), 0
    for _ in range(60):
        G = nx.gnp_random_graph(25, 0.25, seed=rng)
        problem, cap = core(instance(G, 0)), rng.randint(1, 14)
        members = Swaps(problem, cap, 0, 3, 3).run(NOBODY, 300, Budget())
        if members is not None:
            found += 1
            assert len(members) <= cap and 0 in members
            assert oracles.is_alliance(G, problem.lift(members).tolist(), oracles.needs(G))
    assert found > 20


def test_swaps_alone_reach_the_optimum_of_most_mixtures_and_never_an_invalid_set():
    optimal = []
    for seed in range(150):
        case = oracles.Mixture(seed)
        problem = core(pose(case.G, **case.meaning).instance(case.containing, case.excluding))
        if problem is not None and case.containing:
            cap = problem.cost_of(np.arange(problem.n)) + 1
            nodes = set(problem.lift(Swaps(problem, cap, 0, 3, 3).run(NOBODY, 500, Budget())))
            assert case.fits(nodes), seed
            optimal.append(case.cost_of(nodes) <= case.least_cost() * (1 + 1e-9))
    assert len(optimal) > 50 and np.mean(optimal) > 0.95


def test_borrowed_rows_come_back_clean():
    G = na.prepare(nx.les_miserables_graph())
    for node in G:
        na.solve(G, containing=node, excluding=[] if node == "Napoleon" else ["Napoleon"], seed=0)
    na.solve(G, "local", containing="Valjean", excluding="Cosette", seed=0)
    assert G._scratch and not any(row.any() for row in G._scratch)


@pytest.mark.parametrize("kernel", ["messages", "branching", "swaps"])
def test_a_kernel_releases_the_gil_and_stops_when_cancelled(kernel):
    problem, budget = instance(nx.random_regular_graph(9, 500, seed=0), 0), Budget(seconds=60)
    run = {
        "messages": lambda: Messages(problem, 0).iterate(10**9, 150, budget),
        "branching": lambda: Branching(problem, 60).next(budget),
        "swaps": lambda: Swaps(problem, 60, 0, 3, 3).run(NOBODY, 10**15, budget),
    }[kernel]
    worker = threading.Thread(target=run)
    worker.start()
    while not budget.used:  # this loop can go round only while the kernel runs without the GIL
        pass
    budget.cancel()
    worker.join()
    assert budget.seconds_left > 0
