import contextlib
import io
import json
import os
import re
import signal
import struct
import subprocess
import sys
from functools import partial
from pathlib import Path

import networkx as nx
import pytest

import netalliance as na
from netalliance.cli import main
from netalliance.cli.inputs import NETWORKS

# Two triangles joined by an edge.
AGENTS = "007,a\na,b\nb,007\nb,c\nc,7\n7,8\n8,c\n"
COMMAND = [sys.executable, "-m", "netalliance"]
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs signals or a pseudo-terminal")


@pytest.fixture(autouse=True)
def _agents(run):
    Path("agents.csv").write_text(AGENTS)


@pytest.mark.parametrize(("typed", "nodes"), [("7", [7, 8, "c"]), ("007", ["007", "a", "b"])])
def test_typed_vertices_and_json_members_keep_their_type(run, typed, nodes):
    status, out, err = run(f"find agents.csv --containing {typed} --need 2 --json")
    answer = json.loads(out)
    assert (status, answer["nodes"], answer["size"]) == (0, nodes, 3)
    assert (answer["lower_bound"], answer["optimal"]) == (3, True)
    assert err == "Read agents.csv (edgelist): 6 vertices, 7 edges.\n"


@pytest.mark.parametrize("name", NETWORKS)
def test_what_find_prints_for_a_built_in_network_can_be_pasted_into_check(run, name):
    members = run(f"find {name}").out.splitlines()[1]
    status, out, _ = run(f"check {name} {members} --json")
    assert status == 0
    assert na.is_strong_defensive_alliance(NETWORKS[name](), json.loads(out)["nodes"])


def test_a_file_wins_over_a_built_in_name_or_a_degree_and_a_folder_does_not(run):
    Path("karate").write_text(AGENTS)
    Path("5").write_text("1 2\n3\n")
    Path("davis").mkdir()
    assert "6 vertices" in run("check karate a").err
    assert "5, line 2" in run("theory 5").err
    assert "32 vertices" in run("check davis E1").err


def test_every_flag_of_find_reaches_the_library(run, monkeypatch):
    calls, solve = [], na.solve
    monkeypatch.setattr(na, "solve", lambda G, **given: calls.append(given) or solve(G))
    run(
        "find agents.csv --containing a --containing 7 --excluding 8 --method local -k -1 "
        "--time-limit 2.5 --seed 9 --jobs -1 --within 7 --within a --connected"
    )
    assert calls == [
        {
            "containing": ["a", 7], "excluding": [8], "method": "local", "k": -1, "fraction": None,
            "need": None, "time_limit": 2.5, "seed": 9, "n_jobs": -1, "progress": False,
            "within": [7, "a"], "connected": True, "kind": "defensive", "dominating": False,
        }
    ]  # fmt: skip


def test_each_answers_for_every_vertex_or_for_those_named(run):
    status, out, _ = run("find agents.csv --each --need 2 --excluding a --json")
    sizes = {row["vertex"]: row["size"] for row in json.loads(out)["alliances"]}
    assert (status, sizes) == (0, {7: 3, 8: 3, "c": 3, "007": None, "a": None, "b": None})
    assert run("find agents.csv --each --containing 7 --need 2").out == "7\t3\t7 8 c\n"


@pytest.mark.parametrize(
    ("line", "status"),
    [
        ("find agents.csv --need 3", 1),
        ("find agents.csv --need 3 --each", 1),
        ("find agents.csv --containing a --excluding a", 1),
        ("check agents.csv a b 007 --fraction 2/3", 0),
        ("check agents.csv a b 007 --fraction 0.67", 1),
        ("check agents.csv a b", 1),
        ("check agents.csv a b --k -1", 0),
    ],
)
def test_the_status_says_whether_there_is_an_alliance(run, line, status):
    assert run(line).status == status


def test_check_lists_the_shortest_member_first(run):
    assert run("check karate 1 33 0").out.splitlines()[1:] == [
        "33 needs 9 more neighbours inside",
        "0 needs 7 more neighbours inside",
        "1 needs 4 more neighbours inside",
    ]


def test_ignored_weights_and_arcs_are_named_with_their_flags(run):
    Path("calls.csv").write_text("from,to,calls\na,b,5\nb,a,1\nb,c,2\n")
    told = run("find calls.csv").err
    assert "pass --weight calls)" in told and "pass --direction in or --direction out)" in told
    assert "ignored" not in run("find calls.csv --weight calls --direction in").err
    assert "pass --weight)" in run("check karate 0").err
    assert "FILE, before any flag such as --weight" in run("find --weight calls.csv").err


def test_a_lone_answer_is_explained_only_if_it_has_no_supporters(run):
    Path("calls.csv").write_text("from,to,weight\na,b,0.5\n")
    assert "has no supporters" in run("find calls.csv --weight --direction in").err
    assert "has no" not in run("find calls.csv --weight --need 0").err


def test_weights_direction_and_costs_mean_what_they_do_in_the_library(run):
    G = nx.gnm_random_graph(12, 60, seed=1, directed=True)
    nx.set_edge_attributes(G, {(u, v): (u * v) % 7 + 0.5 for u, v in G.edges}, "calls")
    nx.set_node_attributes(G, {v: v % 5 + 1 for v in G}, "fee")
    nx.write_gml(G, "calls.gml")
    Path("fees.csv").write_text("who,fee\n" + "".join(f"{v},{v % 5 + 1}\n" for v in G))
    for direction, cost in (("in", "fee"), ("out", "fees.csv")):
        given = {"weight": "calls", "direction": direction, "k": 0.5}
        flags = f"--direction {direction} --weight calls -k 0.5 --json"
        answer = json.loads(run(f"find calls.gml --containing 3 --cost {cost} {flags}").out)
        assert answer["cost"] == na.solve(G, containing=3, cost="fee", **given).cost
        assert not na.deficits(G, answer["nodes"], **given)
        short = json.loads(run(f"check calls.gml 1 2 {flags}").out)["short"]
        assert {row["vertex"]: row["lacks"] for row in short} == na.deficits(G, [1, 2], **given)


@pytest.mark.parametrize(
    ("content", "size"),
    [
        ("1 1 2\n1 1 3\n1 2 3\n1 3 4\n1 4 2\n", "4 vertices, 5 edges"),
        ("user,movie\n1,1\n1,2\n2,1\n", "4 vertices, 3 edges"),
        ("a,b\nb,\n", "2 vertices, 1 edge"),
        ("a b\n#x b\n", "3 vertices, 2 edges"),
        ("1,2.0\n2,3.0\n", "3 vertices, 2 edges"),
        ("a,9,b,c\nb,8,c,a\nc,7,a,d\n", "4 vertices, 4 edges"),
    ],
)
def test_the_flags_that_an_error_names_can_be_pasted(run, content, size):
    Path("unclear.txt").write_text(content)
    flags = re.search(r"pass (.*?)( or |\)$)", run("find unclear.txt").err)[1]
    assert size in run(f"find unclear.txt {flags}").err


def test_a_dash_is_standard_input(run, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(AGENTS.encode())))
    assert run("check - a b 007").err == "Read standard input (edgelist): 6 vertices, 7 edges.\n"


def test_no_cell_of_the_table_begins_as_a_formula_would(run):
    Path("names.csv").write_text("from,to\n=1+1,@a\n+1,-x\n-3,-3\n")
    rows = [line.split("\t") for line in run("find names.csv --each").out.splitlines()]
    assert [row[0] for row in rows] == ["-3", "'+1'", "'-x'", "'=1+1'", "'@a'"]
    assert [row[2] for row in rows[1::2]] == ["'+1' '-x'", "'=1+1' '@a'"]


def test_theory_prints_the_librarys_landmarks(run):
    assert json.loads(run("theory 6 --json").out)["rho_o"] == na.theory.regular(6).rho_o


def test_theory_takes_a_rule(run):
    assert json.loads(run("theory 9 -k 3 --json").out)["rho_o"] == na.theory.regular(9, k=3).rho_o
    assert "3.79e-06" in run("theory 100 --need 3").out
    assert run("theory 5 --fraction 1 --plot whole.svg").status == 0
    assert run("theory 5 --need 6").status == run("theory karate --need 9").status == 1


def test_theory_takes_a_files_degrees(run, monkeypatch):
    monkeypatch.setattr(na.theory, "ensemble", partial(na.theory.ensemble, size=1000, sweeps=20))
    nx.write_edgelist(nx.complete_graph(6), "regular.txt")
    rho_o = json.loads(run("theory regular.txt --json").out)["rho_o"]
    assert rho_o == pytest.approx(na.theory.regular(5).rho_o, abs=0.002)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("", "required"),
        ("find absent.txt", "no such file, nor a built-in network (karate"),
        ("find .", "error: .: "),
        ("find agents.csv --containing 07", "did you mean 007, 7?"),
        ("check les-miserables COSETE", "did you mean Cosette"),
        ("check davis evelyn", "did you mean 'Evelyn Jefferson'?"),
        ("check karate zzz", "for example, 0, 1, 2"),
        ("check karate 'a\nb'", r"'a\nb'"),
        ("find karate --method best", "invalid choice"),
        ("find karate --time-limit -1", "--time-limit must"),
        ("find karate --time-limit nan", "--time-limit must"),
        ("find karate --jobs 0", "--jobs must"),
        ("find karate --fraction 1/0", "invalid fraction"),
        ("find karate --fraction 1.5", "--fraction must"),
        ("find karate -k 1 --need 2", "not allowed with"),
        ("find karate --header", "built in"),
        ("find karate --each --plot a.png", "--each"),
        ("find karate --plot a.doc", ".png"),
        ("find karate --plot absent/a.png", "folder that exists"),
        ("find agents.csv --delimiter '\\t'", "line 1: expected two vertices separated by '\\t'"),
        ("find agents.csv --encoding klingon", "--encoding must"),
        ("find karate -k 0.5", "--k must be an integer"),
        ("find karate --weight mass", "--weight: no edge has the attribute 'mass'"),
        ("find karate --cost club", "'Mr. Hi'; it must be a number"),
        ("find karate --fraction 3/2", "not 3/2"),
        ("find agents.csv --cost fee", "no vertex has the attribute 'fee'"),
        ("find karate --cost agents.csv", "agents.csv, line 1: the cost of vertex '007'"),
        ("find karate --each --support", "--support is about one alliance"),
        ("find karate --each --essential", "--essential is about one alliance"),
        ("find karate --kind tall", "defensive"),
        ("find karate --connected --dominating --essential", "--connected goes with --essential"),
        ("find karate --each --connected --kind offensive", "--connected goes with --each"),
        ("check karate 0 --kind powerful --weight", "pass -k, --fraction or --need"),
        ("find karate --within 99", "no vertex '99'"),
        ("largest karate --within @absent.txt", "there is no file 'absent.txt'"),
        ("largest karate --cost club", "unrecognized arguments: --cost"),
        ("cascade karate", "required: V"),
        ("cascade karate 0 --rounds -1", "--rounds must be at least 0"),
        ("find agents.csv --source 0", "--source and --target must"),
        ("find agents.csv --format gml --header", "--header is for tables"),
        ("find karate --cost fee", "--cost: no node has the attribute 'fee'"),
        ("find weight", "error: weight: no such file"),
        ("theory 0", "degree must be at least 1"),
        ("theory 99999", "degree must be at most"),
    ],
)
def test_bad_input_is_status_2_and_one_line(run, line, cause):
    status, out, err = run(line)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert cause in err


def test_a_files_error_names_the_flags_that_settle_it(run):
    Path("staff.csv").write_text("Manager,Employee\nAnn,Bob\nBob,Cy\n")
    assert "pass --header or --no-header" in run("check staff.csv Ann").err
    assert "3 vertices" in run("check staff.csv Ann --header").err
    assert "5 vertices" in run("check staff.csv Ann --no-header").err


@pytest.mark.parametrize(
    ("line", "signature"),
    [
        ("find agents.csv --plot a.PNG", b"\x89PNG"),
        ("check agents.csv a b --plot a.svg", b"<?xml"),
        ("largest agents.csv --excluding a --plot a.svg", b"<?xml"),
        ("theory 5 --plot a.pdf", b"%PDF"),
    ],
)
def test_plot_writes_the_format_that_its_suffix_names(run, line, signature):
    run(line)
    assert Path(line.split()[-1]).read_bytes().startswith(signature)


def test_plot_never_overwrites_the_network(run):
    Path("a.svg").write_text(AGENTS)
    assert run("find a.svg --plot ./a.svg").status == 2
    assert Path("a.svg").read_text() == AGENTS


@posix_only
def test_a_picture_that_cannot_be_finished_leaves_the_old_one(run):
    import resource

    Path("a.png").write_text("old")
    pytest.importorskip("matplotlib.figure")  # which may write a cache of fonts
    before, limits = sorted(os.listdir()), resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (4096, limits[1]))
    try:
        status, _, err = run("find karate --plot a.png")
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert status == 2 and "error: a.png: " in err
    assert Path("a.png").read_text() == "old" and sorted(os.listdir()) == before


@posix_only
def test_a_replaced_picture_keeps_its_link_and_its_permissions(run):
    Path("real.png").touch(0o600)
    Path("link.png").symlink_to("real.png")
    assert run("find karate --plot link.png").status == 0
    assert Path("link.png").is_symlink() and Path("real.png").read_bytes().startswith(b"\x89PNG")
    assert Path("real.png").stat().st_mode & 0o777 == 0o600


def test_a_picture_that_may_not_be_written_is_refused_before_the_search(run, monkeypatch):
    Path("a.png").write_text("old")
    monkeypatch.setattr(os, "access", lambda path, _: Path(path).name != "a.png")
    status, out, err = run("find karate --plot a.png")
    assert (status, out, Path("a.png").read_text()) == (2, "", "old") and "not writable" in err


@pytest.mark.parametrize(
    "line", ["find {}", "find {} --each", "check {} 0", "largest {}", "cascade {} 0", "theory {}"]
)
def test_json_has_the_notes_and_says_that_a_search_was_not_interrupted(run, line, monkeypatch):
    monkeypatch.setattr(na.theory, "ensemble", lambda *_, **__: na.theory.regular(5))
    _, out, err = run(f"{line.format('karate')} --json")
    answer = json.loads(out)
    assert "ignored weights" in answer["notes"] and answer["notes"] in err
    assert answer.get("interrupted") is (False if line.startswith("find") else None)


def test_plot_without_matplotlib_is_refused_before_the_search(run, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    status, out, err = run("find karate --plot a.png")
    assert (status, out) == (2, "")
    assert "need matplotlib" in err


@pytest.mark.parametrize(
    ("flags", "best", "printed"),
    [
        ("", na.Result({8, 7}, 1, "auto", 1, (), 2),
         "Alliance of 2 (none is smaller than 1):\n7 8\n"),
        ("--each", {7: na.Result({8, 7}, 2, "auto", 1, (), 2)}, "7\t2\t7 8\n"),
        ("", None, ""),
    ],
)  # fmt: skip
def test_an_interrupt_prints_whatever_was_found(run, monkeypatch, flags, best, printed):
    def interrupted(*_, **__):
        interrupt = KeyboardInterrupt()
        if best:
            interrupt.result = best
        raise interrupt

    monkeypatch.setattr(na, "alliances_by_vertex" if flags else "solve", interrupted)
    status, out, err = run(f"find agents.csv {flags}")
    assert (status, out) == (130, printed)
    assert "Interrupted" in err
    if best:
        assert json.loads(run(f"find agents.csv {flags} --json").out)["interrupted"] is True


@posix_only
def test_a_terminal_shows_progress_and_ctrl_c_prints_the_best_so_far():
    import fcntl
    import termios

    G = nx.random_regular_graph(5, 500, seed=0)
    nx.write_edgelist(G, "hard.txt")
    screen, terminal = os.openpty()
    fcntl.ioctl(terminal, termios.TIOCSWINSZ, struct.pack("4H", 24, 100, 0, 0))
    process = subprocess.Popen(
        [*COMMAND, "find", "hard.txt", "--time-limit", "60", "--json"],
        stdout=subprocess.PIPE,
        stderr=terminal,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    os.close(terminal)
    with process, open(screen, "rb", buffering=0) as shown:
        seen = b""
        while not re.search(rb"best \d", seen):
            piece = shown.read(1000)
            assert piece, seen
            seen += piece
        process.send_signal(signal.SIGINT)
        answer = json.loads(process.communicate()[0])
    # `python -m` ends by the signal itself if that fell inside an import. A shell calls both 130.
    assert process.returncode in (130, -signal.SIGINT) and not answer["optimal"]
    assert na.is_strong_defensive_alliance(G, answer["nodes"])


def test_a_console_that_lacks_a_names_letters_gets_escapes():
    Path("names.csv").write_text("a,Юля\n", "utf-8")
    with contextlib.redirect_stdout(io.TextIOWrapper(io.BytesIO(), "ascii")) as console:
        assert main(["find", "names.csv"]) == 0
    console.flush()
    assert console.buffer.getvalue().split()[-1] == rb"$'\u042e\u043b\u044f'"


@pytest.mark.parametrize(
    ("stream", "line", "status", "out"),
    [
        ("stdin", "find -", 2, ""),
        ("stdout", "check karate 5 6 16", 0, ""),
        ("stderr", "find karate", 0, "Alliance of 3 (proved smallest):\n5 6 16\n"),
    ],
)
def test_a_closed_stream_is_an_empty_one(run, monkeypatch, stream, line, status, out):
    monkeypatch.setattr(sys, stream, None)
    assert run(line)[:2] == (status, out)
    getattr(sys, stream).close()


def test_the_command_says_its_version(run, capsys):
    with pytest.raises(SystemExit, match="0"):
        run("--version")
    assert capsys.readouterr().out == f"netalliance {na.__version__}\n"


def test_a_closed_pipe_ends_the_command_quietly():
    reading, writing = os.pipe()
    os.close(reading)
    done = subprocess.run(
        [*COMMAND, "check", "karate", "0"], stdout=writing, stderr=subprocess.PIPE
    )
    os.close(writing)
    assert (done.returncode, done.stderr.count(b"\n")) == (141, 1)


@pytest.mark.parametrize(
    ("flags", "lacks"),
    [
        ("--weight", 8),
        ("--repeats max", 5),
        ("--repeats count", 2),
        ("--repeats max --weight m", 5),
    ],
)
def test_repeats_says_what_a_repeated_edge_weighs(run, flags, lacks):
    Path("calls.csv").write_text("from,to,m\na,b,5\nb,a,3\n")
    assert f"a needs {lacks} more weight" in run(f"check calls.csv a --fraction 1 {flags}").out


@pytest.mark.parametrize(
    ("rows", "flags", "lacks"),
    [
        ("a,b,5\nb,a,5\n", "--repeats max", 5),
        ("a,b,\na,c,2\n", "--blank-weight 1", 3),
        ("a,Bo,1\na,c,2\nc,BO,1\n", "--no-normalize", 3),
    ],
)
def test_a_question_about_a_file_names_flags_that_settle_it(run, rows, flags, lacks):
    Path("calls.csv").write_text(f"from,to,m\n{rows}")
    command = "check calls.csv a --fraction 1 --weight"
    assert flags in run(command).err
    assert f"a needs {lacks} more weight" in run(f"{command} {flags}").out


def test_a_table_of_costs_is_matched_with_the_networks_vertices(run):
    Path("net.csv").write_text("from,to\n1,2\n2,0\n")
    Path("fees.csv").write_text(',who,age,fee\n0,2,30,"1,000"\n1,0,40,7\n2,1,50,5\n')
    assert "pass --decimal . or --decimal ," in run("find net.csv --cost fees.csv").err
    _, out, err = run("find net.csv --cost fees.csv --decimal .")
    assert "cost 1,005 " in out and "took the costs from 'fee'" in err
