import networkx as nx
import numpy as np
import pytest
from searches import search_of

import netalliance as na
from netalliance._kernels.core.budget import Budget
from netalliance._kernels.cover.backbone import Backbone
from netalliance._kernels.cover.swaps import Swaps
from netalliance.search.engines import backbone, swaps

DOMINATING = {"kind": "offensive", "dominating": True, "need": 1}


@pytest.mark.parametrize("first_weight", [1, 1000])
def test_swaps_find_the_perfect_code_of_a_torus_from_the_whole_graph(first_weight):
    G = nx.convert_node_labels_to_integers(nx.grid_2d_graph(10, 10, periodic=True))
    program = search_of(G, **DOMINATING).instance
    params = vars(swaps.PARAMS) | {"first_weight": first_weight, "memory": 20}
    found = Swaps(program, np.arange(100, dtype=np.int32), 0, params).run(Budget(1e7))
    assert len(nodes := program.without_witnesses(found)) == 20 and nx.is_dominating_set(G, nodes)


def test_swaps_trade_one_dear_member_for_several_cheap_ones():
    G = nx.star_graph(6)
    program = search_of(G, **DOMINATING, cost={v: 1 if v else 7 for v in G}).instance
    params = vars(swaps.PARAMS) | {"first_weight": 20}
    found = Swaps(program, np.zeros(1, np.int32), 0, params).run(Budget(1e5))
    assert program.without_witnesses(found).tolist() == [1, 2, 3, 4, 5, 6]


def test_windows_far_smaller_than_a_ladder_leave_one_rail_of_it():
    G = nx.ladder_graph(200)
    instance = search_of(G, connected=True, **DOMINATING).instance
    everyone = np.arange(instance.n, dtype=np.int32)
    found = Backbone(instance, everyone, 0, vars(backbone.PARAMS), Budget()).run(Budget(3e7))
    nodes = instance.without_witnesses(found).tolist()
    assert (
        len(nodes) <= 202 and nx.is_dominating_set(G, nodes) and nx.is_connected(G.subgraph(nodes))
    )


def test_a_first_backbone_of_a_large_grid_is_minimal():
    G = nx.grid_2d_graph(60, 60)
    nodes = na.dominating_set(G, connected=True, time_limit=0)
    assert nx.is_connected(G.subgraph(nodes)) and nx.is_dominating_set(G, nodes)
    for v in nodes - set(nx.articulation_points(G.subgraph(nodes))):
        assert any(u not in nodes and nodes & set(G[u]) == {v} for u in G[v])
