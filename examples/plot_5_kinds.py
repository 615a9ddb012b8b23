"""
Dominating sets and other kinds
===============================

One search finds dominating sets, and offensive, powerful and global alliances.

In a *dominating set*, every outsider has a neighbour inside. That is an offensive alliance that
dominates, with a need of one. Here, a few sensors are to watch a triangular grid.
"""

import matplotlib.pyplot as plt
import networkx as nx

import netalliance as na

G = nx.convert_node_labels_to_integers(nx.triangular_lattice_graph(11, 18))
covering = {"kind": "offensive", "dominating": True, "need": 1}
sensors = na.solve(G, **covering, seed=0)
print(f"netalliance: {len(sensors)}, and none is smaller than {sensors.lower_bound}")
print(f"networkx's dominating_set: {len(nx.dominating_set(G, start_with=0))}")

na.plot.alliance(G, sensors, pos=nx.get_node_attributes(G, "pos"), labels={})
plt.show()

# %%
# ``kind`` says who must have their need inside: the members, the outsiders whom they support, or
# both. Around one Florentine family, these are the smallest strong alliance of each kind, and the
# smallest *positive influence* dominating set, which holds half of everyone's neighbours.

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
