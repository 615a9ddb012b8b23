import math
import random

import networkx as nx
import oracles
import pytest
from searches import assert_proved, search_of

import netalliance as na
from netalliance.covering import components, reductions
from netalliance.covering.components import Components
from netalliance.proofs.tree import Tree


@pytest.fixture(scope="module")
def cases():
    return [
        *oracles.solvable(40, 16, 2, dominating=True),
        *oracles.solvable(15, 16, 3, dominating=True),
        *oracles.solvable(35, 20, 2, seeded=0.3, dominating=False),
    ]


@pytest.mark.parametrize(
    ("passes", "changes"),
    [
        (60, {}),
        (60, {"tiny": 0}),
        (60, {"tiny": 0, "small": 0}),
        (0.5, {"tiny": 0, "small": 0}),
        (60, {"tiny_nodes": 5, "small_work": 300}),
    ],
    ids=str,
)
def test_the_optimum_of_what_is_left_is_that_of_the_whole(passes, changes, cases, tune):
    tune(reductions, passes=passes, min_work=0)
    tune(components, **changes)
    left = []
    for i, (case, least) in enumerate(cases):
        search = search_of(case.G, **case.arguments)
        if i % 2:  # there is an answer to carry over
            search.begin("local")
        if reduced := reductions.presolve(search):
            pieces = Components(reduced)
            pieces.branch()
            if part := pieces.rest():
                left.append(part.instance.n / search.core.n)
                Tree(part).report(math.inf)
        assert_proved(search, case, least)
    if len(changes) == 2:
        assert len(left) > 10 and min(left) < 0.7
    else:
        assert not left


@pytest.mark.parametrize(
    ("G", "rule", "size"),
    [
        (nx.balanced_tree(2, 7), {"need": 1}, 64 + 8 + 1),  # every third level
        (nx.cycle_graph(1001), {"fraction": 1}, 501),  # by splitting rows, then folding
        (nx.complete_graph(9), {"fraction": 1}, 8),  # by unconfined columns
    ],
)
def test_the_reductions_alone_settle(G, rule, size):
    search = search_of(G, kind="offensive", dominating=True, **rule)
    assert reductions.presolve(search) is None and search.proved and search.size == size


def test_folds_and_unconfined_columns_keep_the_optimum_under_any_costs(tune):
    tune(components, tiny=10_000, tiny_nodes=10**9)
    for seed in range(120):
        rng = random.Random(seed)
        G = nx.gnm_random_graph(22, rng.randint(24, 50), seed=rng)
        cost = {v: rng.randint(1, 1 + seed % 4) for v in G}
        need = {v: rng.choice((1, 1, 2, G.degree[v])[seed % 3 :]) for v in G}
        whole = search_of(G, kind="offensive", dominating=True, need=need, cost=cost)
        whole.begin("local")
        Components(whole).branch()  # which searches the rows as they are
        result = na.dominating_set(
            G, need={v: max(1, k) for v, k in need.items()}, cost=cost, full_output=True
        )
        assert whole.proved and result.optimal and not na.undominated(G, result)
        assert result.cost == whole.cost * whole.instance.unit


@pytest.mark.parametrize("priced", [False, True])
def test_a_sparse_cover_is_presolved_and_equals_the_integer_program(priced, monkeypatch):
    calls, real = [], reductions.presolve
    monkeypatch.setattr(reductions, "presolve", lambda search: calls.append(1) or real(search))
    G, rng = nx.dual_barabasi_albert_graph(600, 1, 2, 0.6, seed=0), random.Random(0)
    cost = {v: rng.randint(1, 9) for v in G} if priced else None
    result = na.solve(G, "exact", kind="powerful", dominating=True, fraction=0.5, cost=cost, seed=0)
    assert calls and result.cost == result.lower_bound == oracles.cheapest_cover(G, 0.5, cost)
    assert all(2 * len(result.nodes.intersection(G[v])) >= G.degree[v] for v in G)
