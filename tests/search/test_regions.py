import random

import networkx as nx
import oracles
from searches import members, search_of, vertices

from netalliance._kernels.core.budget import Budget
from netalliance.search import regions

GRID = nx.convert_node_labels_to_integers(nx.grid_2d_graph(100, 100))


def test_the_region_within_some_vertices_is_what_peeling_leaves_around_the_seed():
    G, rng = nx.gnm_random_graph(60, 200, seed=1), random.Random(0)
    instance, outcomes = search_of(G, 0).instance, set()
    for _ in range(60):
        chosen = {0, *rng.sample(range(60), 44)}
        left = oracles.peel(G, chosen - {7}, oracles.needs(G))
        region = regions.within(instance, vertices(chosen), Budget(), vertices([7]))
        wanted = nx.node_connected_component(G.subgraph(left), 0) if 0 in left else None
        assert (region and members(region)) == wanted
        outcomes.add(wanted is None)
    assert outcomes == {True, False}


def test_a_cap_leaves_out_the_needy_and_those_who_lean_on_them():
    G = nx.cycle_graph(6)
    G.add_edges_from((6, v) for v in (0, *range(7, 20)))
    instance = search_of(G).instance
    assert members(regions.capped(instance, 7, Budget())) == set(range(6))
    assert members(regions.capped(instance, 8, Budget())) == set(G)


def test_a_nearby_region_has_about_the_size_asked_for_and_costs_no_more():
    instance = search_of(GRID, 5050).instance
    for seed in range(10):
        budget = Budget()
        region = members(regions.nearby(instance, 9, 100, random.Random(seed), budget))
        assert 50 < len(region) <= 200 and budget.used < 2 * instance.arcs
        assert region <= set(nx.ego_graph(GRID, 5050, 12))


def test_a_region_around_an_answer_holds_it():
    square = [5050, 5051, 5150, 5151]
    region = regions.around(
        search_of(GRID, 5050).instance, vertices(square), 9, 30, random.Random(0), Budget()
    )
    assert members(region) > set(square)


def test_the_member_to_do_without_is_never_a_seed_and_mostly_a_hub():
    instance, everyone = search_of(nx.wheel_graph(30), 1).instance, vertices(range(4))
    drawn = [regions.needy_member(instance, everyone, random.Random(s))[0] for s in range(100)]
    assert 1 not in drawn and 70 < drawn.count(0) < 100
    assert not len(regions.needy_member(instance, vertices([1]), random.Random(0)))
