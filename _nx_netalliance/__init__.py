"""netalliance as a networkx backend: what networkx says about it in ``help``.

Every ``import networkx`` loads this module, so it imports nothing, and stands outside the
``netalliance`` package, which loads NumPy.
"""

_KEYWORDS = {
    "time_limit : float, optional": (
        "Seconds to search for, unless the set is proved best sooner. Without it, the search does "
        "a fixed amount of work, and the graph and the seed fix the set."
    ),
    "seed : int, random.Random or NumPy generator, default 0": "The random state.",
    "n_jobs : int, optional": "The number of threads, or -1 for all cores.",
}
_WEIGHTS = "Weights that are not finite numbers from 0 up are left to networkx."
_NOTES = {
    "dominating_set": (
        "Searches for a smallest dominating set. With automatic dispatch, a call that has\n"
        "``start_with`` and none of the keywords below is left to networkx, which is quicker."
    ),
    "connected_dominating_set": "Searches for a smallest connected dominating set.",
    "min_weighted_dominating_set": f"Searches for a lightest dominating set.\n{_WEIGHTS}",
    "min_weighted_vertex_cover": f"Searches for a lightest vertex cover.\n{_WEIGHTS}",
    "maximum_independent_set": "Searches for a largest independent set.",
}


def get_info() -> dict[str, object]:
    """The entry point ``networkx.backend_info``."""
    return {
        "backend_name": "netalliance",
        "project": "netalliance",
        "package": "netalliance",
        "short_summary": "Smaller dominating sets and vertex covers, and larger independent sets.",
        "functions": {
            name: {
                "additional_docs": note,
                "additional_parameters": _KEYWORDS,
                # networkx 3.2 knows only these names.
                "extra_docstring": note,
                "extra_parameters": _KEYWORDS,
            }
            for name, note in _NOTES.items()
        },
    }
