"""The fuzzer's own parts, without atheris or a special build."""

import json
import random

import networkx as nx
import pytest

pytest.importorskip("openpyxl")

from fuzz.inputs import HEAD, JSON, PACKINGS, PARTS, dictionary, meaning, mutated, seeds, stretched
from fuzz.promise import check

import netalliance as na
from netalliance.io import FORMATS


@pytest.fixture(scope="module")
def corpus():
    return list(seeds())


def test_the_first_inputs_reach_every_packing_and_format(corpus, tmp_path):
    plain = [data for data in corpus if not any(data[2:HEAD])]
    assert {meaning(data)[0] for data in plain} == set(PACKINGS)
    formats = {check(data, tmp_path) for data in plain}
    assert formats - {None} == set(FORMATS)


def test_the_first_inputs_of_sparse_matrices_and_json_are_all_read(corpus, tmp_path):
    arrays = [data for data in corpus if b"NUMPY" in data and PARTS in data and not data[2]]
    assert len(arrays) >= 5 and {check(data, tmp_path) for data in arrays} == {"npz"}
    assert {check(bytes(HEAD) + json.dumps(data).encode(), tmp_path) for data in JSON} == {"json"}


def test_changed_inputs_keep_the_promise(corpus, tmp_path):
    rng = random.Random(0)
    changed = [mutated(rng.choice(corpus), 2000, seed, lambda data, _: data) for seed in range(100)]
    assert len(set(changed) - set(corpus)) > 25
    for data in [*changed, *map(stretched, changed[:3])]:
        check(data, tmp_path)


def test_a_broken_promise_is_noticed(monkeypatch, tmp_path):
    monkeypatch.setattr(na, "read_graph", lambda *_, **__: nx.Graph([(1, 1)]))
    with pytest.raises(AssertionError):
        check(bytes(HEAD) + b"1 1\n", tmp_path)


def test_the_dictionary_has_the_readers_own_words():
    words = {bytes.fromhex(line.strip('"').replace("\\x", "")) for line in dictionary().split()}
    assert {b"*edgeslist", b"upperhalf", b"attvalue"} <= words
