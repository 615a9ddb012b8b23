"""What users stored with a release still opens and works. ``record.py`` wrote each folder here."""

import copy
import json
import pickle
from collections import defaultdict
from functools import partial
from pathlib import Path

import networkx as nx
import pytest
from released import surface

import netalliance as na

HERE = Path(__file__).parent


def values():
    return [
        pytest.param(path.parent, name, row, id=f"{path.parent.name}-{name}")
        for path in sorted(HERE.glob("*/values.json"))
        for name, row in json.loads(path.read_text()).items()
    ]


def assert_holds(new, old, close, loose=()):
    """The new data may have more keys. Those named ``loose`` need only keep their type."""
    assert type(new) is type(old) or (isinstance(new, float) and isinstance(old, float))
    if isinstance(old, dict):
        for key, item in old.items():
            if key in loose:
                assert type(new[key]) is type(item)
            else:
                assert_holds(new[key], item, close, loose)
    elif isinstance(old, list):
        for pair in zip(new, old, strict=True):
            assert_holds(*pair, close, loose)
    else:
        assert new == (pytest.approx(old, rel=close) if isinstance(old, float) else old)


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder := tmp_path_factory.mktemp("files"))
        surface.write_files()
    return folder


def commands():
    """Each command line, with what every release wrote for it."""
    written = defaultdict(list)
    for path in sorted(HERE.glob("*/commands.json")):
        for line, row in json.loads(path.read_text()).items():
            written[line].append(row)
    return [pytest.param(line, rows, id=line) for line, rows in written.items()]


@pytest.mark.parametrize(("line", "written"), commands())
def test_json_still_holds_all_that_a_release_wrote(line, written, files, monkeypatch):
    monkeypatch.chdir(files)
    Path("picture.svg").unlink(missing_ok=True)
    if "xlsx" in line:
        pytest.importorskip("openpyxl")
    monkeypatch.setattr(na.theory, "ensemble", partial(na.theory.ensemble, size=1000))
    # A search may find another of the best sets.
    loose = ("nodes", "pieces", "method", "seconds") if line.startswith("find") else ()
    new = surface.run_command(line)
    for old in written:
        assert_holds(new, old, 1e-2 if "theory team" in line else 1e-6, loose)
    assert Path("picture.svg").exists() == ("--plot" in line)


@pytest.mark.parametrize(("folder", "name", "old"), values())
def test_a_released_pickle_comes_back_whole_and_usable(folder, name, old):
    loaded = pickle.loads((folder / f"{name}.pickle").read_bytes())
    public = name.split("-")[0]
    assert type(loaded) is getattr(na if hasattr(na, public) else na.theory, public)
    for value in (copy.deepcopy(pickle.loads(pickle.dumps(loaded))), loaded):
        assert public in repr(value) and type(copy.copy(value)) is type(loaded)
        # Dask, once imported, pickles every exception in its own way.
        named = type(value).__module__.encode() in pickle.dumps(value)
        assert not named or name == "GraphFileError"
        # An ensemble goes on drawing random numbers, and NumPy may change its streams.
        if name == "Ensemble":
            seen = surface.use(value)
            assert_holds(seen, old, 0.05, loose=("error",))
            assert seen["rho_o"] == old["rho_o"]
        elif "message" in old:  # the earliest records have an error's whole text
            assert value.args[0] in old["message"] and value.line == old["line"]
            assert value.args[0] in str(value) and "header=True" in str(value)
        else:
            assert_holds(surface.use(value), old, 1e-9)


def released(pattern):
    paths = sorted(HERE.glob(f"*/{pattern}.pickle"))
    return pytest.mark.parametrize("path", paths, ids=lambda p: f"{p.parent.name}-{p.stem}")


@released("Regular")
def test_a_released_regular_equals_a_new_one_with_its_figures(path):
    loaded, new = pickle.loads(path.read_bytes()), na.theory.regular(6)
    built = na.theory.Regular(*(getattr(loaded, name) for name in vars(new)))
    assert built == loaded and hash(built) == hash(loaded) and loaded.need == new.need
    assert loaded.at(density=0.3) == new.at(density=0.3)


@released("Result*")
def test_a_released_result_is_a_collection_and_is_judged_as_a_bare_set(path):
    result = pickle.loads(path.read_bytes())
    G = nx.les_miserables_graph() if "Javert" in result else nx.karate_club_graph()
    assert set(G.subgraph(result)) == result.nodes and len(result) == len(result.nodes)
    assert na.support(G, result) == na.support(G, result.nodes)


@released("PreparedGraph-real")
def test_released_real_weights_tie_and_meet_a_small_need(path):
    graph = pickle.loads(path.read_bytes())
    rows = na.support(graph, range(7))
    for need in (0.1, 0.3, 0.8, 1e-9):
        short = {v for v, row in rows.items() if round(row["inside"], 6) < need}
        assert set(na.deficits(graph, range(7), need=need)) == short
