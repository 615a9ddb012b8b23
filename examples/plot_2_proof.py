"""
The smallest alliance, and its alternatives
===========================================

Find the smallest alliance around a vertex, with a proof, and ask who in it could be replaced.

:func:`~netalliance.solve` returns a lower bound with the set. When the two meet, no smaller
alliance exists.
"""

import matplotlib.pyplot as plt
import networkx as nx

import netalliance as na

G = nx.les_miserables_graph()
best = na.solve(G, containing="Javert", seed=0)
print(f"size {len(best)}, lower bound {best.lower_bound}, optimal: {best.optimal}")

na.plot.alliance(G, best)
plt.show()

# %%
# Other sets may be just as small. :func:`~netalliance.alliances_without` finds the best alliance
# without each member, who is *essential* if that is proved to be larger.

without = na.alliances_without(G, best, containing="Javert", seed=0)
for member, other in without.items():
    if other is None:
        print(f"{member:14} essential: there is no alliance without")
    elif other.lower_bound > best.cost:
        print(f"{member:14} essential: at least {other.lower_bound} without")
    else:
        print(f"{member:14} can give way to {', '.join(sorted(other.nodes - best.nodes))}")

# %%
# :func:`~netalliance.minimal_alliances` lists all the smallest alliances. The essential members are
# in every one.

smallest = list(na.minimal_alliances(G, containing="Javert", max_size=len(best)))
counts = {v: sum(v in nodes for nodes in smallest) for v in set().union(*smallest)}
names = sorted(counts, key=lambda v: (-counts[v], v))

fig, ax = plt.subplots(figsize=(7, 4), layout="constrained")
ax.barh(names, [counts[v] for v in names], color="#56B4E9")
ax.invert_yaxis()
ax.set_xlabel(f"in how many of the {len(smallest)} smallest alliances")
plt.show()
