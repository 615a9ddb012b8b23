"""Small covering problems in every mixture of options, and their answers by brute force."""

import math
import random
from fractions import Fraction
from itertools import combinations

import networkx as nx
import oracles

import netalliance as na


class _Case:
    def _draw(self, rng, most):
        n = rng.randint(1, most)
        G = self.G = rng.choice((nx.Graph, nx.Graph, nx.DiGraph, nx.MultiGraph))()
        G.add_nodes_from(range(n))
        for _ in range(rng.randint(n // 2, 3 * n)):
            G.add_edge(rng.randrange(n), rng.randrange(n), km=rng.choice((0, 0.1, 0.2, 0.3, 1)))
        price = oracles.WEIGHTS[rng.choice(("none", "none", "whole", "zeros", "tenths", "decades"))]
        self.cost = price and {v: price(rng) for v in G}
        self.containing = set(rng.sample(range(n), min(n, rng.choice((0, 0, 1, 2)))))
        self.excluding = set(rng.sample(range(n), rng.choice((0, 0, 1)))) - self.containing
        self.within = None
        if rng.random() < 0.15:
            self.within = self.containing | set(rng.sample(range(n), n * 3 // 4))
        self.allowed = (set(G) if self.within is None else self.within) - self.excluding
        self.search = {
            name: getattr(self, name) for name in ("cost", "containing", "excluding", "within")
        }

    def cost_of(self, nodes):
        return math.fsum(self.cost[v] for v in nodes) if self.cost else len(nodes)

    def fits(self, nodes):
        return self.containing <= nodes <= self.allowed and self.covers(nodes)

    def answers(self, among):
        subsets = (set(s) for size in range(len(among) + 1) for s in combinations(among, size))
        return list(filter(self.fits, subsets))


class Domination(_Case):
    def __init__(self, seed, most=8, connected=False):
        rng = random.Random(seed)
        self._draw(rng, most)
        G, self.connected = self.G, connected
        need = rng.choice((1, 1, 1, 2, 3, {v: rng.randint(0, 2) for v in G}))
        distance = rng.choice((None, None, "km")) if G.size() else None
        radius = rng.choice(("0", "0.3", "0.5") if distance else ("1", "1", "1", "2", "0"))
        direction = rng.choice((None, "in", "out"))
        targets = rng.choice((None, None, rng.sample(list(G), len(G) // 2)))
        self.total = rng.random() < 0.3
        self.rule = {
            "need": need, "total": self.total, "radius": float(radius), "distance": distance,
            "targets": targets, "direction": direction,
        }  # fmt: skip
        ways = nx.MultiDiGraph(G)
        for *_, data in ways.edges(data=True):
            data["length"] = Fraction(str(data["km"])) if distance else 1
        ways = ways.reverse() if direction == "out" else ways
        self.balls = {
            v: set(nx.single_source_dijkstra_path_length(ways, v, Fraction(radius), "length")) - {v}
            for v in G
        }
        self.needs = {
            v: need[v] if isinstance(need, dict) else need
            for v in (G if targets is None else targets)
        }

    def lacks(self, nodes):
        lacks = {v: k - sum(v in self.balls[u] for u in nodes) for v, k in self.needs.items()}
        return {v: k for v, k in lacks.items() if k > 0 and (self.total or v not in nodes)}

    def covers(self, nodes):
        joined = not (self.connected and nodes) or nx.is_connected(nx.Graph(self.G.subgraph(nodes)))
        return joined and not self.lacks(nodes)

    def solve(self, method="auto", **more):
        return na.dominating_set(
            self.G, method, connected=self.connected, **self.rule, **self.search, **more
        )


class VertexCover(_Case):
    def __init__(self, seed, most=9):
        self._draw(random.Random(seed), most)

    def covers(self, nodes):
        return all(u in nodes or v in nodes for u, v in self.G.edges())

    def solve(self, method="auto", **more):
        return na.vertex_cover(self.G, method, **self.search, **more)
