"""The search that ends with a proof: branch and bound for small answers, HiGHS for the rest."""

import math

from netalliance.methods import auto
from netalliance.proofs.program import Program
from netalliance.search.state import Search

# Neither prover wins everywhere, so they take turns that grow by this factor...
GROWTH = 4
# ...from some seconds of branch and bound, and this many nodes of HiGHS.
FIRST_WORK, FIRST_NODES = 1e9, 500
# The branch and bound shares what it has found after this much work.
LAP_WORK = 2e7
# Under a time limit, a turn of HiGHS also ends with this share of the time left.
TURN_SHARE = 0.25


def run(search: Search) -> None:
    """Find a good answer, then raise the bound to meet it."""
    team = auto.start(search)
    if team is None:
        return
    team.warm_up()
    program = Program(search)

    def branch(work: float) -> None:
        while work > 0 and not search.over:
            outcome = team.tree.advance(min(work, LAP_WORK))
            search.keep(outcome.members, "exact")
            search.bound(outcome.bound)
            work -= LAP_WORK

    if search.timed and search.workers > 1:
        team.portfolio.beside(lambda: branch(math.inf), program.run)
    scale = 1
    while not search.over:
        branch(FIRST_WORK * scale)
        program.run(TURN_SHARE * search.budget.seconds_left, FIRST_NODES * scale)
        scale *= GROWTH
    team.tree.close()
