"""
Sensors, depots and backbones
=============================

Dominating sets and vertex covers, as small as they can be.

A *dominating set* has every other vertex for a neighbour. Here, a few sensors are to watch a
triangular grid. Each has a colour, which the vertices that it watches take too.
"""

import math

import matplotlib.pyplot as plt
import networkx as nx

import netalliance as na

G = nx.convert_node_labels_to_integers(nx.triangular_lattice_graph(11, 18))
sensors = na.dominating_set(G, seed=0, full_output=True)
print(f"netalliance: {len(sensors)}, and none is smaller than {sensors.lower_bound}")
print(f"networkx's dominating_set: {len(nx.dominating_set(G, start_with=0))}")

na.plot.dominating_set(G, sensors, pos=nx.get_node_attributes(G, "pos"), labels={})
plt.show()

# %%
# In a town whose streets have lengths: depots within 3 km of everyone, a second sensor for every
# corner in case one fails, a connected backbone, and a camera at an end of every street.

town = nx.random_geometric_graph(90, 0.16, seed=8)
town = town.subgraph(max(nx.connected_components(town), key=len)).copy()
pos = nx.get_node_attributes(town, "pos")
for u, v, street in town.edges(data=True):
    street["km"] = 10 * math.dist(pos[u], pos[v])

fig, axes = plt.subplots(2, 2, figsize=(9, 9), layout="constrained")
questions = [{"radius": 3, "distance": "km"}, {"need": 2}, {"connected": True}]
for ax, question in zip(axes.flat, questions, strict=False):
    found = na.dominating_set(town, **question, seed=0, full_output=True)
    na.plot.dominating_set(town, found, pos=pos, labels={}, ax=ax)
cameras = na.vertex_cover(town, seed=0, full_output=True)
na.plot.vertex_cover(town, cameras, pos=pos, labels={}, ax=axes[1, 1])
plt.show()
