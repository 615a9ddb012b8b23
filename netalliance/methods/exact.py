"""The search that ends with a proof: branch and bound for small answers, HiGHS for the rest."""

from dataclasses import dataclass

from netalliance.methods import auto
from netalliance.search.state import Search


@dataclass(frozen=True)
class _Params:
    head_start: float = 0.3  # the heuristics go first, for at most this share of the time
    # Neither prover wins everywhere, so they take turns.
    first_work: float = 1e9  # of the branch and bound's first turn: some seconds
    first_nodes: int = 500  # of the first turn of HiGHS
    growth: int = 4  # each turn / the one before
    turn_time: float = 0.25  # a turn of HiGHS also ends with this share of the time left
    # With a time limit and several workers, one runs HiGHS and the others split their work thus.
    prover_odds: float = 10.0  # the branch and bound's work / that of the heuristics
    lap_work: float = 2e7  # the branch and bound shares what it has found after so much work


PARAMS = _Params()


def run(search: Search) -> None:
    """Find a good answer, then raise the bound to meet it."""
    team = auto.start(search)
    if team is None:
        return
    team.warm_up(PARAMS.head_start)
    search, program = team.portfolio.search, team.program

    def branch(work: float) -> None:
        while work > 0 and not search.over:
            lap = min(work, max(PARAMS.lap_work, team.tree.work / 10))
            team.tree.report(lap, team.portfolio.left_for_prover())
            work -= lap

    if search.timed and search.workers > 1:
        team.portfolio.beside(program.run, prover_odds=PARAMS.prover_odds)
    scale = 1
    if search.covers:  # a covering problem suits HiGHS better, so HiGHS has the first turn
        program.run(PARAMS.turn_time * search.budget.seconds_left, PARAMS.first_nodes)
    while not search.over:
        branch(PARAMS.first_work * scale)
        program.run(PARAMS.turn_time * search.budget.seconds_left, PARAMS.first_nodes * scale)
        scale *= PARAMS.growth
    team.tree.close()
