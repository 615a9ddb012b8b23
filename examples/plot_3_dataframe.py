"""
A connected group from a DataFrame
==================================

Go from a table of weighted edges to one group around two people, and back to a table.

The table is generated: six teams of twelve, who send most of their messages within the team.
"""

import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
import pandas as pd

import netalliance as na

teams = nx.planted_partition_graph(6, 12, p_in=0.5, p_out=0.015, seed=4)
names = [f"{team}{number}" for team in "ABCDEF" for number in range(1, 13)]
table = pd.DataFrame([(names[u], names[v]) for u, v in teams.edges], columns=["from", "to"])
table["messages"] = np.random.default_rng(0).integers(1, 20, len(table))
print(table.head())

# %%
# :func:`~netalliance.prepare` reads the frame. With ``weight``, a member needs half of their
# messages inside. Asked plainly, the search may give each of the two a circle of their own.

G = na.prepare(table, source="from", target="to", weight="messages")
pair = ["A1", "D1"]
apart = na.solve(G, containing=pair, seed=0)
group = na.solve(G, containing=pair, connected=True, seed=0)
print(f"{len(apart)} members in any number of pieces, and {len(group)} in one")

na.plot.alliance(G, group)
plt.show()

# %%
# :func:`~netalliance.support` goes straight into a frame. A member's slack is how many messages
# they have inside beyond their need.

support = pd.DataFrame.from_dict(na.support(G, group), orient="index")
print(support.sort_values("slack"))

# %%
# The same figures as a picture, with the outside neighbours too. The pictures count a member as
# having no slack unless it could lose its heaviest supporter.

na.plot.support(G, group)
plt.show()
