"""Slow, plain answers that share nothing with the package."""

import math
import random
from fractions import Fraction
from functools import cache, cached_property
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


@cache
def _subsets(n):
    """Every subset of n things as the bits of a number, and its size."""
    subsets = np.arange(1 << n)
    return subsets, sum((subsets >> i & 1 for i in range(n)), np.zeros_like(subsets))


def smallest_size(G, need, containing=(), excluding=()):
    """By looking at every subset. None if there is no alliance."""
    bit = {v: 1 << i for i, v in enumerate(G)}
    subsets, count = _subsets(len(G))
    forced, banned = sum(bit[v] for v in containing), sum(bit[v] for v in excluding)
    good = subsets[(subsets > 0) & (subsets & forced == forced) & (subsets & banned == 0)]
    for v in G:
        good = good[(good & bit[v] == 0) | (count[good & sum(bit[u] for u in G[v])] >= need[v])]
    return int(count[good].min()) if len(good) else None


def all_minimal(G, need, containing=()):
    found = []
    for size in range(1, len(G) + 1):
        for nodes in map(frozenset, combinations(G, size)):
            fits = nodes >= set(containing) and is_alliance(G, nodes, need)
            if fits and not any(smaller < nodes for smaller in found):
                found.append(nodes)
    return set(found)


WEIGHTS = {
    "none": None,
    "whole": lambda rng: rng.randint(1, 6),
    "zeros": lambda rng: rng.choice((0, 0, 1, 2)),
    "tenths": lambda rng: rng.randint(1, 4) / 10,
    "decades": lambda rng: 10 ** rng.uniform(-4, 4),
    "huge": lambda rng: 10**17 * rng.randint(1, 2) + rng.randint(0, 2),
    "tiny": lambda rng: 1e-18 * rng.randint(1, 4),
}


class Mixture:
    """A small random problem with any weights, direction, costs, rule and constraints."""

    def __init__(self, seed, most=10):
        rng = random.Random(seed)
        n, kind = rng.randint(2, most), rng.choice(list(WEIGHTS))
        G = self.G = rng.choice((nx.Graph, nx.DiGraph, nx.DiGraph, nx.MultiDiGraph))()
        G.add_nodes_from(range(n))
        draw = WEIGHTS[kind] or (lambda rng: 1)
        for _ in range(rng.randint(n, 4 * n)):
            G.add_edge(rng.randrange(n), rng.randrange(n), weight=draw(rng))
        self.reading = {
            "weight": WEIGHTS[kind] and "weight",
            "direction": rng.choice((None, "in", "out")),
        }
        price = WEIGHTS[rng.choice(("none", "none", "whole", "zeros", "tenths", "decades"))]
        self.cost = price and {v: price(rng) for v in G}
        self.rule = rng.choice((
            {}, {}, {"k": -draw(rng)}, {"k": draw(rng)}, {"fraction": rng.choice((0.3, 0.7, 1))},
            {"need": 2 * draw(rng)}, {"need": {v: draw(rng) for v in G}},
            {"fraction": {v: rng.choice((0.25, 0.5, 0.6)) for v in G}},
        ))  # fmt: skip
        self.containing = set(rng.sample(range(n), rng.choice((0, 1, 1, 2))))
        self.excluding = set(rng.sample(range(n), rng.choice((0, 0, 1)))) - self.containing
        self.meaning = {**self.reading, **self.rule, "cost": self.cost}
        self.arguments = self.meaning | {"containing": self.containing, "excluding": self.excluding}
        self.supporters, self.need = supporters_and_needs(G, **self.reading, **self.rule)

    @cached_property
    def _whole(self):
        """A common denominator and the supporters' weights over it, since fractions add slowly."""
        rows = self.supporters
        scale = math.lcm(*(w.denominator for row in rows.values() for w in row.values()))
        return scale, {v: {u: int(w * scale) for u, w in rows[v].items()} for v in rows}

    def lacks(self, v, nodes, need):
        scale, rows = self._whole
        inside = sum(w for u, w in rows[v].items() if u in nodes)
        return inside * need[v].denominator < need[v].numerator * scale

    def short(self, nodes):
        return {v for v in nodes if self.lacks(v, nodes, self.need)}

    def fits(self, nodes):
        constrained = nodes >= self.containing and nodes.isdisjoint(self.excluding)
        return bool(nodes) and constrained and not self.short(nodes)

    def is_minimal(self, nodes):
        for v in nodes - self.containing:
            rest = nodes - {v}
            while short := self.short(rest):
                rest -= short
            if self.fits(rest):
                return False
        return True

    def cost_of(self, nodes):
        return math.fsum(self.cost[v] for v in nodes) if self.cost else len(nodes)

    def alliances(self):
        subsets = (set(s) for size in self.G for s in combinations(self.G, size + 1))
        return list(filter(self.fits, subsets))

    def least_cost(self):
        return min(map(self.cost_of, self.alliances()), default=None)


class Variety(Mixture):
    """A mixture that also has a kind, and may have to dominate, connect or lie within a set."""

    def __init__(self, seed, most=8):
        super().__init__(seed, most)
        rng, G = random.Random(~seed), self.G
        self.kind = rng.choice(("defensive", "defensive", "offensive", "powerful"))
        self.dominating = rng.random() < 0.35
        self.connected = self.kind == "defensive" and not self.dominating and rng.random() < 0.9
        if self.connected:
            self.containing = set(rng.sample(list(G), min(len(G), rng.choice((1, 2, 2, 3)))))
            self.excluding -= self.containing
        self.within = None
        if rng.random() < 0.3:
            self.within = self.containing | set(rng.sample(list(G), len(G) * 3 // 4))
        if self.kind != "defensive" and self.reading["weight"]:
            self.rule = self.rule or {"k": 0}
        outer = dict(self.rule)
        if not outer or ("k" in outer and self.kind == "powerful"):
            outer["k"] = Fraction(outer.get("k", 0)) + 2
        self.outer_need = supporters_and_needs(G, **self.reading, **outer)[1]
        kind = {"kind": self.kind, "dominating": self.dominating}
        self.meaning = {**self.reading, **self.rule, **kind, "cost": self.cost}
        self.constraints = {"excluding": self.excluding, "within": self.within}
        self.arguments = self.meaning | self.constraints
        self.arguments |= {"containing": self.containing, "connected": self.connected}

    def short(self, nodes):
        """By the definitions: members and outsiders alike."""
        short = set() if self.kind == "offensive" else super().short(nodes)
        for v in set(self.G) - nodes:
            if (
                self.kind != "defensive" and self.lacks(v, nodes, self.outer_need)
                if any(w for u, w in self.supporters[v].items() if u in nodes)
                else self.dominating
            ):
                short.add(v)
        return short

    def fits(self, nodes):
        if not super().fits(nodes) or not nodes <= (nodes if self.within is None else self.within):
            return False
        if not self.connected:
            return True
        ties = nx.Graph((u, v) for v in nodes for u, w in self.supporters[v].items() if w)
        ties.add_nodes_from(nodes)
        return nx.is_connected(ties.subgraph(nodes))

    def is_minimal(self, nodes):
        subsets = (set(s) for size in range(len(nodes)) for s in combinations(nodes, size))
        return not any(map(self.fits, subsets))


class Knotty(Variety):
    """A variety on a graph that a prover has to search. Its weights are whole.

    ``G`` is a graph on 0 to n - 1, or the n of a random one of about twice this ``degree``.
    A share of the vertices can be ``seeded``. ``fixed`` may hold kind, dominating and connected.
    """

    def __init__(self, seed, G, degree=3, seeded=None, **fixed):
        rng = random.Random(seed)
        if isinstance(G, int):
            G = nx.powerlaw_cluster_graph(G, degree, rng.random() / 2, seed=rng)
        G, n = G.to_directed(), len(G)
        weight = rng.choice((None, "weight"))
        for _, _, data in G.edges(data=True):
            data["weight"] = rng.randint(0, 5)
        self.G, self.reading = G, {"weight": weight, "direction": rng.choice((None, "in", "out"))}
        price = WEIGHTS[rng.choice(("none", "none", "whole", "zeros", "tenths", "decades"))]
        self.cost = price and {v: price(rng) for v in G}
        self.connected = fixed.get("connected", False)
        kinds = ["defensive"] * 2 + ["offensive", "powerful"] * (not self.connected)
        self.kind = fixed.get("kind", rng.choice(kinds))
        self.dominating = fixed.get("dominating", not self.connected and rng.random() < 0.4)
        self.rule = {"fraction": rng.choice((0.3, 0.4, 0.5, 0.6))}
        count = rng.randint(2, 4) if self.connected else rng.randint(0, 2)
        self.containing = set(rng.sample(range(n), count if seeded is None else round(seeded * n)))
        self.excluding = set(rng.sample(range(n), rng.randint(0, 1))) - self.containing
        self.within = None
        self.supporters, self.need = supporters_and_needs(G, **self.reading, **self.rule)
        self.outer_need = self.need
        self.arguments = {**self.reading, **self.rule} | {
            name: getattr(self, name)
            for name in ("kind", "dominating", "cost", "containing", "excluding", "connected")
        }

    def least_cost(self):
        """By looking at every subset, each as the bits of a number."""
        subsets = np.array([sum(1 << v for v in self.containing)], np.int32)
        for v in set(self.G) - self.containing - self.excluding:
            subsets = np.append(subsets, subsets | 1 << v)
        subsets = subsets[subsets > 0]
        for v, row in self.supporters.items():
            inside, member = self._sums(subsets, row), subsets >> v & 1 > 0
            enough = inside >= math.ceil(self.need[v])
            outside = np.where(inside, enough | (self.kind == "defensive"), not self.dominating)
            subsets = subsets[np.where(member, enough | (self.kind == "offensive"), outside)]
        if self.connected:
            subsets = subsets[self._reached(subsets) == subsets]
        costs = self._sums(subsets, self.cost or dict.fromkeys(self.G, 1))
        return costs.min() if len(costs) else None

    def _sums(self, subsets, amounts):
        """What each subset holds of these amounts, from a table for each half of its bits."""
        half, low, high = len(self.G) // 2, np.zeros(1), np.zeros(1)
        for v in range(half):
            low = np.append(low, low + float(amounts.get(v, 0)))
        for v in range(half, len(self.G)):
            high = np.append(high, high + float(amounts.get(v, 0)))
        return low[subsets & (1 << half) - 1] + high[subsets >> half]

    def _reached(self, subsets):
        """The component of each subset's first member."""
        ties = [(u, v) for v, row in self.supporters.items() for u in row if row[u]]
        around = [sum({1 << u + w - v for u, w in ties if v in (u, w)}) for v in range(len(self.G))]
        reached, before = subsets & -subsets, None
        while not np.array_equal(reached, before):
            before = reached.copy()
            for v, bits in enumerate(around):
                reached |= (reached >> v & 1) * bits & subsets
        return reached


def solvable(count, *arguments, **options):
    """The knotty cases among so many that have an alliance, each with its least cost."""
    cases = (Knotty(seed, *arguments, **options) for seed in range(count))
    return [(case, least) for case in cases if (least := case.least_cost()) is not None]


def cheapest_cover(G, share, cost=None):
    """The least cost of a set that holds this share of everyone's neighbours, by HiGHS."""
    rows = nx.to_scipy_sparse_array(G, weight=None, dtype=float).toarray()
    enough = optimize.LinearConstraint(rows, np.ceil(share * rows.sum(axis=1)))
    costs = [cost[v] if cost else 1 for v in G]
    options = {"mip_rel_gap": 0, "presolve": False}
    return round(
        optimize.milp(costs, integrality=1, bounds=(0, 1), constraints=enough, options=options).fun
    )


def supporters_and_needs(G, weight=None, direction=None, k=0, fraction=None, need=None):
    """Each vertex's ``{supporter: weight}`` and the weight that it needs, in exact arithmetic."""
    supporters = {v: {} for v in G}
    for u, v, data in G.edges(data=True):
        arcs = {"in": [(u, v)], "out": [(v, u)]}.get(G.is_directed() and direction)
        for giver, taker in (arcs or [(u, v), (v, u)]) * (u != v):
            before = supporters[taker].get(giver, 0)
            supporters[taker][giver] = before + Fraction(data.get(weight, 1)) if weight else 1
    whole = all(w == int(w) for u, v, w in G.edges(data=weight, default=1) if weight and u != v)
    wanted = {}
    for v, row in supporters.items():
        total = sum(row.values())
        if need is not None:
            wanted[v] = Fraction(need[v] if isinstance(need, dict) else need)
        elif fraction is not None:
            wanted[v] = total * Fraction(
                str(fraction[v] if isinstance(fraction, dict) else fraction)
            )
        else:
            wanted[v] = (total + Fraction(k)) / 2
        wanted[v] -= 0 if whole else Fraction(total, 10**15)  # so that tenths tie
    return supporters, wanted


def integer_program(G, need, containing=()):
    """The smallest size by the plain integer program, with every row and no reductions."""
    rows = nx.to_numpy_array(G, weight=None) - np.diag([need[v] for v in G])
    ones = np.ones(len(G))
    constraints = [optimize.LinearConstraint(rows, lb=0), optimize.LinearConstraint(ones, lb=1)]
    bounds = optimize.Bounds([v in containing for v in G], 1)
    return round(optimize.milp(ones, integrality=ones, bounds=bounds, constraints=constraints).fun)
