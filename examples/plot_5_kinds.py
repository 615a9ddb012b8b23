"""
Kinds of alliance
=================

One search finds defensive, offensive, powerful and global alliances.

``kind`` says who must have their need inside: the members, the outsiders whom they support, or
both. Around one Florentine family, these are the smallest strong alliance of each kind, and the
smallest *positive influence* dominating set, which holds half of everyone's neighbours.
"""

import matplotlib.pyplot as plt
import networkx as nx

import netalliance as na

F = nx.florentine_families_graph()
pos = nx.kamada_kawai_layout(F)
kinds = [
    {"kind": "defensive"},
    {"kind": "offensive"},
    {"kind": "powerful"},
    {"kind": "powerful", "dominating": True, "fraction": 0.5},
]

fig, axes = plt.subplots(2, 2, figsize=(9, 9), layout="constrained")
for ax, kind in zip(axes.flat, kinds, strict=True):
    found = na.solve(F, "exact", containing="Strozzi", **kind, seed=0)
    na.plot.alliance(F, found, pos=pos, ax=ax)
plt.show()
