"""The paper's moves in plain Python: the kernel's oracle, and the speed it is measured against.

It shares no code with the kernel. It too keeps its supports and move sets up to date locally, so
the cost of a trial does not grow with the graph.
"""

import math
import random
from collections import defaultdict


class Bag:
    """A set with a uniform draw."""

    def __init__(self):
        self.items, self.place = [], {}

    def add(self, item):
        self.place[item] = len(self.items)
        self.items.append(item)

    def remove(self, item):
        place, last = self.place.pop(item), self.items.pop()
        if last != item:
            self.items[place], self.place[last] = last, place


class PlainChain:
    """The chain on a connected graph whose vertices together are an alliance."""

    def __init__(self, G, need, moves, seed, containing=()):
        self.around = {v: sorted(G[v]) for v in G}
        self.slack = {v: len(G[v]) - need[v] for v in G}
        self.inside, self.seeds = set(G), set(containing)
        self.widest = {"single": 0, "bridge": 2, "tree": math.inf}[moves]
        self.random = random.Random(seed)
        self.bags, self.kinds = defaultdict(Bag), dict.fromkeys(G)
        self.refile(G)

    def run(self, beta, trials):
        """The mean size over this many trials."""
        total, fugacity = 0, math.exp(-beta)
        for _ in range(trials):
            if self.widest and self.random.random() < 0.5:
                self.try_piece(fugacity)
            else:
                self.try_single(fugacity)
            total += len(self.inside)
        return total / trials

    def critical_around(self, v):
        return [w for w in self.around[v] if w in self.inside and self.slack[w] == 0]

    def kind(self, v):
        if v not in self.inside:
            return "V01" if self.slack[v] >= 0 else "B01" if self.slack[v] == -1 else None
        if v in self.seeds:
            return None
        leaning = len(self.critical_around(v))
        return "V10" if leaning == 0 else "B10" if leaning == 1 and self.slack[v] == 0 else None

    def refile(self, vertices):
        for v in vertices:
            old, new = self.kinds[v], self.kind(v)
            if old != new:
                if old:
                    self.bags[old].remove(v)
                if new:
                    self.bags[new].add(v)
                self.kinds[v] = new

    def flip(self, piece):
        step = -1 if piece[0] in self.inside else 1
        self.inside.symmetric_difference_update(piece)
        near = set(piece)
        for v in piece:
            for w in self.around[v]:
                self.slack[w] += step
                near.add(w)
                near.update(self.around[w])
        self.refile(near)

    def count(self, kind):
        return len(self.bags[kind].items)

    def try_single(self, fugacity):
        before = self.count("V10") + fugacity * self.count("V01")
        if not before:
            return
        kind = "V10" if self.random.random() * before < self.count("V10") else "V01"
        piece = [self.random.choice(self.bags[kind].items)]
        self.flip(piece)
        after = self.count("V10") + fugacity * self.count("V01")
        if not self.inside or self.random.random() * after >= before:
            self.flip(piece)

    def try_piece(self, fugacity):
        before = self.count("B10") + self.count("B01")
        if not before:
            return
        if self.random.random() * before < self.count("B01"):
            piece, weight = self.grow(self.random.choice(self.bags["B01"].items))
            if not weight:
                return
            self.flip(piece)
            odds = weight * fugacity ** len(piece)
        else:
            piece = self.critical_tree(self.random.choice(self.bags["B10"].items))
            if not piece:
                return
            self.flip(piece)
            short = any(
                self.slack[w] < 0 for v in piece for w in self.around[v] if w in self.inside
            )
            if short or not self.inside:
                self.flip(piece)
                return
            odds = 1 / (self.grow(piece[0], piece)[1] * fugacity ** len(piece))
        if self.random.random() * (self.count("B10") + self.count("B01")) >= odds * before:
            self.flip(piece)

    def grow(self, leaf, given=None):
        """An empty piece and its W, drawn or retraced. W is 0 if the growth fails."""
        piece, weight = [leaf], 1
        for v in piece:
            lacking = -self.slack[v] - (v != leaf)
            if not lacking:
                continue
            candidates = [
                w
                for w in self.around[v]
                if w not in self.inside
                and w not in piece
                and -self.widest <= self.slack[w] < 0
                and all(u == v or u not in piece for u in self.around[w])
            ]
            if len(candidates) < lacking:
                return piece, 0
            weight *= math.comb(len(candidates), lacking)
            if given:
                children = [w for w in candidates if w in given]
            else:
                children = sorted(self.random.sample(candidates, lacking))
            piece += children
            if len(piece) > 64 or any(u in children for w in children for u in self.around[w]):
                return piece, 0
        return piece, weight

    def critical_tree(self, leaf):
        """The critical cluster of a leaf, if it may flip as one piece."""
        piece = [leaf]
        for v in piece:
            leaning = self.critical_around(v)
            fresh = [w for w in leaning if w not in piece]
            looped = len(fresh) != len(leaning) - (v != leaf)
            piece += fresh
            if looped or len(leaning) > self.widest or v in self.seeds or len(piece) > 64:
                return None
        return piece
