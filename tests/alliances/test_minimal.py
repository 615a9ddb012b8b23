from itertools import islice

import networkx as nx
import oracles
import pytest

import netalliance as na
from netalliance._kernels.core.budget import Budget
from netalliance.alliances import minimal


@pytest.mark.parametrize("rule", oracles.RULES, ids=str)
@pytest.mark.parametrize("containing", [(), (0,), (1, 2)])
def test_enumeration_lists_each_minimal_alliance_once(rule, containing):
    for seed in range(6):
        G = nx.gnp_random_graph(9, 0.2 + seed / 10, seed=seed)
        expected = oracles.all_minimal(G, oracles.needs(G, **rule), containing)
        listed = list(na.minimal_alliances(G, containing=containing, **rule))
        assert len(listed) == len(expected) and set(map(frozenset, listed)) == expected
        some = na.minimal_alliances(G, containing=containing, max_size=4, excluding=8, **rule)
        assert set(map(frozenset, some)) == {s for s in expected if len(s) <= 4 and 8 not in s}


def test_enumeration_is_lazy():
    # It has more than 10^17 minimal alliances.
    assert [len(s) for s in islice(na.minimal_alliances(nx.complete_graph(60)), 3)] == [31] * 3


def test_a_bad_argument_is_refused_before_the_first_set():
    with pytest.raises(ValueError, match="max_size"):
        na.minimal_alliances(nx.path_graph(3), max_size=-1)


def test_every_mixture_lists_its_minimal_alliances_once_and_cheap_ones_first():
    for seed in range(150):
        case = oracles.Mixture(seed, most=8)
        expected = sorted(sorted(nodes) for nodes in case.alliances() if case.is_minimal(nodes))
        listed = list(na.minimal_alliances(case.G, **case.arguments))
        assert sorted(map(sorted, listed)) == expected, seed
        small = na.minimal_alliances(case.G, max_size=seed % 5, **case.arguments)
        assert sorted(map(sorted, small)) == [s for s in expected if len(s) <= seed % 5], seed
        costs = list(map(case.cost_of, listed))
        assert all(cost <= 2.25 * min(costs[i:]) or not min(costs) for i, cost in enumerate(costs))


def test_a_dear_seed_does_not_drown_the_order_of_the_rest():
    G = nx.complete_graph(7)
    cost = {0: 1e12} | {v: 10.1 - v * 1.3 for v in range(1, 7)}
    found = na.minimal_alliances(G, containing=0, cost=cost)
    rest = [round(sum(cost[v] for v in members - {0}), 6) for members in found]
    assert len(rest) == 20 and rest == sorted(rest)


@pytest.fixture
def budget(monkeypatch):
    """What the next listing spends after its first set, and what ends it."""
    shared = Budget()
    monkeypatch.setattr(minimal, "Budget", lambda seconds: shared)
    return shared


@pytest.mark.parametrize(
    ("G", "query", "count"),
    [
        (nx.star_graph(4000), {}, 3),
        (nx.complete_bipartite_graph(2, 2000), {}, 3),
        (
            nx.barabasi_albert_graph(4000, 1, seed=0),
            {"kind": "offensive", "dominating": True, "need": 1},
            3,
        ),
        (nx.path_graph(4000), {"connected": True, "containing": [0, 3999]}, 1),
        (
            nx.balanced_tree(2, 7),
            {"connected": True, "containing": range(127, 190), "need": 1},
            1,
        ),
    ],
    ids=["star", "two hubs", "dominated tree", "joined path", "joined tree"],
)
def test_the_next_sets_of_a_large_simple_graph_take_a_few_passes(G, query, count, budget):
    listed = list(islice(na.minimal_alliances(G, **query), 3))
    assert len(set(map(frozenset, listed))) == count and len(set(map(len, listed))) == 1
    assert 0 < budget.used < 500 * len(G)


@pytest.mark.parametrize("cost", [None, {v: 1 + v / 64 for v in range(60)}], ids=["size", "cost"])
def test_a_time_limit_ends_an_endless_list_with_a_warning(cost):
    G = nx.complete_graph(60)
    with pytest.warns(RuntimeWarning, match="incomplete") as caught:
        listed = list(na.minimal_alliances(G, cost=cost, time_limit=0.2))
    assert caught[0].filename == __file__
    assert len(set(map(frozenset, listed))) == len(listed) and all(len(s) == 31 for s in listed)


def test_a_list_that_is_cut_short_is_the_start_of_the_whole(budget):
    G = nx.petersen_graph()
    cost = {v: 2**v for v in G}
    everything = sorted(
        oracles.all_minimal(G, oracles.needs(G), ()), key=lambda s: sum(map(cost.get, s))
    )
    sets = na.minimal_alliances(G, cost=cost)
    listed = list(islice(sets, 4))
    budget.cancel()
    with pytest.warns(RuntimeWarning, match="incomplete"):
        listed += sets
    assert listed == everything[:4]


def test_a_first_set_that_is_not_proved_in_time_is_not_listed():
    with pytest.warns(RuntimeWarning, match="incomplete"):
        assert not list(na.minimal_alliances(nx.random_regular_graph(9, 500, 0), time_limit=0.05))


@pytest.mark.filterwarnings("error")
def test_a_list_that_ends_in_time_gives_no_warning():
    assert len(list(na.minimal_alliances(nx.cycle_graph(9), time_limit=60))) == 9
    assert not list(na.minimal_alliances(nx.complete_graph(9), max_size=3, time_limit=60))
    with pytest.raises(ValueError, match="time_limit"):
        na.minimal_alliances(nx.cycle_graph(9), time_limit=-1)


def test_the_first_set_of_a_star_is_proved_by_the_first_answer(monkeypatch):
    searches, run = [], minimal.exact.run
    monkeypatch.setattr(minimal.exact, "run", lambda search: searches.append(search) or run(search))
    assert len(next(na.minimal_alliances(nx.star_graph(20_000)))) == 10_001
    assert sum(tally.work for tally in searches[0].tallies.values()) < 100 * 20_000
