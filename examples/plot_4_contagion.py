"""
A cascade, and what blocks it
=============================

Follow a contagion round by round, see what stops it, and find whom to start with instead.

Two characters of *Les Misérables* take up an idea, and everyone follows once a share q of their
acquaintances has.
"""

from fractions import Fraction

import matplotlib.pyplot as plt
import networkx as nx

import netalliance as na

G = nx.les_miserables_graph()
start, q = ["Valjean", "Javert"], Fraction(1, 3)
rounds = na.cascade(G, start, fraction=q)
print(f"{len(rounds)} of {len(G)} are reached, in {max(rounds.values())} rounds")

# %%
# Those whom it never reaches block it: each has more than 1 − q of their neighbours among them.

na.plot.cascade(G, start, fraction=q)
plt.show()

# %%
# To reach everyone, a cascade must start inside every such cluster. A target set does.

fewest = na.target_set(G, fraction=q, seed=0, full_output=True)
na.plot.cascade(G, fewest)
plt.show()

# %%
# The reach falls in jumps as q rises, since a cluster holds or gives way as a whole.

prepared = na.prepare(G)
shares = [Fraction(percent, 100) for percent in range(10, 61)]
reach = [len(na.cascade(prepared, start, fraction=share)) for share in shares]

fig, ax = plt.subplots(figsize=(7, 3.5), layout="constrained")
ax.plot([float(share) for share in shares], reach, ".-")
ax.set(xlabel="threshold q", ylabel="characters reached", ylim=(0, None))
plt.show()
