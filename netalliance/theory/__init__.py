"""The cavity theory of alliances in large random graphs, under any rule.

It follows Y.-Z. Xu, C. H. Yeung, H.-J. Zhou and D. Saad, "Entropy Inflection and Invisible
Low-Energy States: Defensive Alliance Example", Physical Review Letters, 2018.
"""

from netalliance.theory.clustering import Clustering
from netalliance.theory.counting import expected_cliques, simple_entropy
from netalliance.theory.ensembles import Ensemble, ensemble
from netalliance.theory.regular_graphs import Regular, regular
from netalliance.theory.state import Curve, State

__all__ = [
    "Clustering",
    "Curve",
    "Ensemble",
    "Regular",
    "State",
    "ensemble",
    "expected_cliques",
    "regular",
    "simple_entropy",
]
