"""Slow, plain answers that share nothing with the package."""

import math
from fractions import Fraction
from itertools import combinations

import networkx as nx
import numpy as np
from scipy import optimize

RULES = [{}, {"k": -1}, {"k": 1}, {"fraction": 0.3}, {"need": 2}]


def simple(G):
    H = nx.Graph()
    H.add_nodes_from(G)
    H.add_edges_from((u, v) for u, v in G.edges() if u != v)
    return H


def needs(G, k=0, fraction=None, need=None):
    if need is not None:
        return {v: need[v] if isinstance(need, dict) else need for v in G}
    if fraction is not None:
        return {v: math.ceil(Fraction(str(fraction)) * d) for v, d in G.degree}
    return {v: math.ceil((d + k) / 2) for v, d in G.degree}


def is_alliance(G, nodes, need):
    return bool(nodes) and all(len(set(G[v]) & set(nodes)) >= need[v] for v in nodes)


def peel(G, nodes, need):
    nodes = set(nodes)
    while short := {v for v in nodes if len(nodes.intersection(G[v])) < need[v]}:
        nodes -= short
    return nodes


def is_minimal(G, nodes, need, containing=()):
    rests = (peel(G, nodes - {v}, need) for v in nodes - set(containing))
    return not any(rest and rest >= set(containing) for rest in rests)


def smallest_size(G, need, containing=(), excluding=()):
    """By looking at every subset. None if there is no alliance."""
    bit = {v: 1 << i for i, v in enumerate(G)}
    subsets = np.arange(1 << len(G))
    count = np.zeros(len(subsets), np.int8)
    for b in bit.values():
        count += subsets & b > 0
    forced, banned = sum(bit[v] for v in containing), sum(bit[v] for v in excluding)
    good = (subsets > 0) & (subsets & forced == forced) & (subsets & banned == 0)
    for v in G:
        good &= (subsets & bit[v] == 0) | (count[subsets & sum(bit[u] for u in G[v])] >= need[v])
    return int(count[good].min()) if good.any() else None


def all_minimal(G, need, containing=()):
    found = []
    for size in range(1, len(G) + 1):
        for nodes in map(frozenset, combinations(G, size)):
            fits = nodes >= set(containing) and is_alliance(G, nodes, need)
            if fits and not any(smaller < nodes for smaller in found):
                found.append(nodes)
    return set(found)


def integer_program(G, need, containing=()):
    """The smallest size by the plain integer program, with every row and no reductions."""
    rows = nx.to_numpy_array(G, weight=None) - np.diag([need[v] for v in G])
    ones = np.ones(len(G))
    constraints = [optimize.LinearConstraint(rows, lb=0), optimize.LinearConstraint(ones, lb=1)]
    bounds = optimize.Bounds([v in containing for v in G], 1)
    return round(optimize.milp(ones, integrality=ones, bounds=bounds, constraints=constraints).fun)
