import random

import networkx as nx

from netalliance._kernels.core.budget import Budget
from netalliance.model.problem import pose
from netalliance.search.engines.mean_field import warm_field
from netalliance.search.recipes import Plan
from netalliance.search.state import Search


def test_a_field_stops_at_an_answer_that_meets_the_bound():
    instance, used = pose(nx.complete_graph(21)).instance(containing=0), {}
    for bound in (10, 11):
        search, budget = Search(instance, 0), Budget()
        search.record.lower_bound = bound
        assert len(warm_field.run(search, Plan(instance, 11), random.Random(0), budget)) == 11
        used[bound] = budget.used
    assert used[11] < used[10] / 2
