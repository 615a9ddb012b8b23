import networkx as nx
import pytest

import netalliance as na

NUMBERED = [(1, 2), (2, 3), (3, 1), (3, 9)]
NAMED = [("Ann Lee", "José"), ("José", "O'Hara"), ("O'Hara", "Ann Lee"), ("O'Hara", "Na")]


def rows(layout, listed=NUMBERED):
    return "".join(layout.format(u, v) + "\n" for u, v in listed)


@pytest.mark.parametrize(
    "layout",
    [
        "{} {}", "{}\t{}", "{},{}", "{};{}", "  {}    {} ", "{}, {}", "{} ;\t{}", "{},\t{}",
        "{}\t\t{}", '"{}","{}"', '"{}" , "{}"', "'{}' '{}'", "{} {} 0.5", "{} {} 0,5", "{};{};0,5",
        "{} {}\t3", "{},{},a;b", "{},{},,,", "{} {} 1 1262304000", "{} {} # a remark, or two",
        "{},{} # a remark", "{} {} {{'weight': 1, 'kind': \"it's\"}}", '{},{},"two\n\n# lines"',
        "{}\u00a0{}", "{} {}\n", "{},{}\n,\n# comment\n% comment",
    ],
)  # fmt: skip
def test_every_layout_of_a_row_gives_the_same_numbered_graph(edges, pairs, layout):
    assert edges(rows(layout)) == pairs(NUMBERED)


@pytest.mark.parametrize(
    "layout",
    [
        "{},{}", "{};{}", "{}\t{}", '"{}" "{}"', '"{}"\t"{}"', '"{}", "{}"', "“{}” “{}”",
        "{};{};0,5", "{} , {} ,friend", '"{}"  "{}" 2.5 # remark', "{}\t{}\ta, b; c",
    ],
)  # fmt: skip
def test_every_layout_of_a_row_gives_the_same_named_graph(edges, pairs, layout):
    assert edges(rows(layout, NAMED)) == pairs(NAMED)


@pytest.mark.parametrize(
    ("top", "layout"),
    [
        ("u,v", "{},{}"), ("SOURCE,TARGET", "{},{}"), ("Paper_ID\tCited_ID", "{}\t{}"),
        ("4\t4", "{}\t{}"), ("4 \r\n4", "{}\t{}"), ("4 4", "{},{}"),
        ("My small network", "{} {}"), ("My network\n\nwho whom", "{} {}"), ("Nodes: 4", "{} {}"),
        ("Friends of 2024,,\n,,\nfrom,to,weight", "{},{},1"), ("sep=;\na;b", "{};{}"),
        ("Exported on May 5, 2024\nSource,Target", "{},{}"), ("Friends\n4 4\nu v", "{} {}"),
        ("Some title here\n4 4", "{} {}"),
        ("id,Target,Type,Source", "7,{},x,{}"), ('"","from","to"', '"1",{},{}'),
    ],
)  # fmt: skip
def test_what_stands_above_numbered_edges_is_skipped_and_noted(read, pairs, top, layout):
    G = read(f"{top}\n{rows(layout)}")
    assert (set(G), pairs(G.edges)) == ({1, 2, 3, 9}, pairs(NUMBERED))
    assert "skipped" in G.graph["notes"]


@pytest.mark.parametrize(
    "top",
    [
        "Source,Target,n", "from_id,to_id,n", "node1,node2,n", "Character A,Character B,n",
        "person,friend,n", "Manager,Employee,Years", "A title\nsource,target,n", "4,4",
        "A title, with a comma\nFromNodeId,ToNodeId,n",
    ],
)  # fmt: skip
def test_what_stands_above_named_edges_is_skipped(edges, pairs, top):
    assert edges(f"{top}\n{rows('{},{},1', NAMED)}") == pairs(NAMED)


@pytest.mark.parametrize(
    "text",
    [
        "u v\nv w\n", "a b\nc d\nd e\n", "node1,node2\nnode3,node4\nnode4,node5\n", "hub 1\n1 2\n",
        "Ann,Bob\nCy,Di\nEd,Flo\n", "Ann Bob\n", "u v\n", "10 3\n2 3\n3 4\n", "3 2\n1 2\n2 3\n",
        "head,tail\ntail,paw\n", "Team A,Team B\nTeam C,Team D\nTeam D,Team E\n", "0 1\n2 3\n",
        "cat,dog\nparent,child\nsun,moon\n",
    ],
)  # fmt: skip
def test_a_first_edge_is_not_taken_for_a_header(read, text):
    G = read(text)
    expected = {frozenset(line.split("," if "," in line else None)) for line in text.splitlines()}
    assert {frozenset(map(str, edge)) for edge in G.edges} == expected


@pytest.mark.parametrize(
    "text",
    [
        "Manager,Employee\nAnn,Bob\nBob,Cy\n",
        "source,target\nsource,a\na,target\n",
        "Network 2024\n1 2\n2 3\n",
        "3 2\n0 1\n1 2\n",
        "4 3\n1 2\n2 3\n1 4\n",
        "3 70\n0 1\n1 2\n",
        "10 2\n2 3\n3 4\n",
        "3 4\n1 2\n2 3\n3 1\n",
    ],
)
def test_an_ambiguous_first_row_is_refused_and_header_settles_it(read, text):
    with pytest.raises(na.GraphFileError, match=r"line 1: .*header=True or header=False"):
        read(text)
    count = text.count("\n")
    assert read(text, header=False).number_of_edges() == count
    assert read(text, header=True).number_of_edges() == count - 1


def test_an_unnamed_column_of_row_numbers_is_not_a_vertex(edges, pairs):
    assert edges(",who,whom\n0,a,b\n1,b,c\n") == pairs(["ab", "bc"])


def test_a_header_repeated_by_joining_files_is_not_an_edge(read):
    G = read("who,whom\n1,2\nwho,whom\n2,3\n")
    assert set(G) == {1, 2, 3}
    assert "1 repeated header" in G.graph["notes"]


def test_labels_keep_their_identity_and_plain_integers_are_ints(read):
    names = ["007", "7", "+7", "7.0", "-7", "-0", "0", "1_0", "٧", "NA", "nan", "9" * 5000]
    G = read("".join(f"7,{name}\n" for name in names), missing="", normalize=False)
    assert list(G) == [7, "007", "+7", "7.0", -7, "-0", 0, "1_0", "٧", "NA", "nan", "9" * 5000]


def test_names_may_hold_commas_quotes_and_hashes(edges, pairs):
    assert edges("Lee, Ann;Roe, Jo\nRoe, Jo;Apt # 5\n") == pairs(
        [("Lee, Ann", "Roe, Jo"), ("Roe, Jo", "Apt # 5")]
    )
    assert edges('"#a","say ""hi"", Jo"\nC#,#a\n') == pairs([("#a", 'say "hi", Jo'), ("C#", "#a")])


def test_loops_repeats_and_extra_columns_are_noted(read):
    G = read("1 2 x\n2 1 x\n3 3 x\n")
    assert (list(G), list(G.edges)) == ([1, 2, 3], [(1, 2)])
    assert G.graph["notes"] == (
        "ignored 1 extra column; ignored 1 self-loop; merged 1 repeated or reversed edge"
    )


@pytest.mark.parametrize("text", ["1 2 0.5\n2 3\n", "a,b,x\nb,c,\n", "a b 2\nb c\n"])
def test_an_extra_column_may_have_gaps(read, text):
    assert nx.is_isomorphic(read(text), nx.path_graph(3))


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("1 2\n3\n4 5\n", 2, "expected two vertices"),
        ("1,2\n\n,3\n", 3, "expected two vertices"),
        ("1\t2\t1\n3\t\t1\n2\t4\t1\n", 2, "expected two vertices"),
        ("1,2\n2,3\n3;4\n", 3, "delimiter="),
        ("1\n1 2\n2 3\n", 1, "not an edge"),
        ("a b\nb,c\nc,d\n", 1, "not an edge"),
        ('a,b\nb,"c\nc,d\n', 2, "quotes"),
        ('a,b\nb,"c\nc"\n', 2, "line end"),
        ("Jean Valjean Cosette\nCosette Marius\n", 1, "needs quotes"),
        ("1 2 3 4\n2 3\n", 1, "adjacency list.*format='edgelist'"),
        ("a,b,1\nb,c,2\nTotal,rows,3\n", 3, "total"),
        ("a,b;c\nd,e;f\n", 2, "delimiter=';' or delimiter=','"),
        ("a b 0,5\nb c 1,5\n", 2, "delimiter=',' or delimiter=' '"),
        ("1,2\n#N/A,3\n", 2, "spreadsheet's error"),
        ("1,2\n3,#REF!\n", 2, "spreadsheet's error"),
        ("from,to\n-,-\n1,2\n", 2, "may stand for a gap"),
        ("a:b\nb:c\n", 1, "delimiter=':'"),
        ("ann,bob\n#metoo,bob\n", 2, "comment or an edge"),
        ("Id,Label\n1,Ann\n2,Bo\n3,Cy\n", 1, "table of vertices"),
        ("source,target\n", 1, "no edges"),
    ],
)
def test_a_broken_file_is_refused_with_its_line_and_cause(read, text, line, cause):
    with pytest.raises(na.GraphFileError, match=f"network.txt, line {line}: .*{cause}") as caught:
        read(text)
    assert caught.value.line == line


def test_the_options_that_errors_name_settle_them(edges, pairs):
    assert edges("a:b\nb:c\n", delimiter=":") == pairs(["ab", "bc"])
    assert edges("a b 0,5\nb c 1,5\n", delimiter=" ") == pairs(["ab", "bc"])
    assert edges("1 2 3 4\n2 3\n", format="edgelist") == pairs([(1, 2), (2, 3)])


def test_lines_are_counted_rightly_far_into_a_file(read):
    with pytest.raises(na.GraphFileError, match="line 30001: "):
        read("\n" * 15_000 + "1000 2000\n" * 15_000 + "3\n")


@pytest.mark.parametrize("header", ["a,a:b", "a," + "b" * 1000])
def test_titles_that_would_make_poor_prefixes_give_way_to_source_and_target(read, header):
    G = read(f"{header}\nb:c,c\nc,x\n", two_mode=True, header=True)
    assert list(G.edges) == [("source:b:c", "target:c"), ("source:c", "target:x")]


def test_a_space_before_a_tab_and_a_number_is_a_question(read):
    people = "Ann Lee\t4\nBo Ray\t4\nCy Lee\t7\nAnn Lee\t7\n"
    assert set(read(people, delimiter="\t")) == {"Ann Lee", "Bo Ray", "Cy Lee", 4, 7}
    for text in (people, "ann x\t1\nann y\t2\nbo x\t3\n", "hub a\t0.5\nhub b\t1.5\n"):
        with pytest.raises(na.GraphFileError, match=r"two vertices and a weight.*delimiter=' '"):
            read(text)


@pytest.mark.parametrize("name", [int, lambda v: v + 1, lambda v: 9000 + 7 * v, "v{}".format])
@pytest.mark.parametrize("count", ["{n} {less}", "{n} {more}", "{n} {twice}", "{n} {n} {more}"])
@pytest.mark.parametrize(("n", "m"), [(7, 12), (40, 90), (40, 40)])
def test_a_count_line_that_is_a_little_off_is_no_edge(read, pairs, name, count, n, m):
    G = nx.path_graph(n)
    G.add_edges_from(list(nx.non_edges(G))[: m - n + 1])
    G = nx.relabel_nodes(G, name)
    text = count.format(n=n, less=m - 1, more=m + 1, twice=2 * m) + "\n" + rows("{} {}", G.edges)
    with pytest.raises(na.GraphFileError, match=r"line 1: .*may be counts.*header=True"):
        read(text)
    assert pairs(read(text, header=True).edges) == pairs(G.edges)


@pytest.mark.parametrize("between", [" ", "\t"])
@pytest.mark.parametrize("name", ["a.sif", "a.txt"])
@pytest.mark.parametrize("names", [["P1;P2", "Q1;Q2", "R1;R2"], ["1,2-diol", "ATP", "2,3-BPG"]])
def test_commas_and_semicolons_in_sif_are_parts_of_names(read, between, name, names):
    listed = list(nx.utils.pairwise(names))
    assert list(read(rows(between.join(["{}", "pp", "{}"]), listed), name).edges) == listed


def test_sif_that_was_saved_with_commas_is_still_read(read):
    G = read("Ann M Lee,pp,Bo\nBo,pp,Cy Roe\nCy Roe, pp, Di\n", "a.sif")
    assert list(G) == ["Ann M Lee", "Bo", "Cy Roe", "Di"]


@pytest.mark.parametrize("separators", [";,", "\t,"])
@pytest.mark.parametrize("G", [nx.cycle_graph(30), nx.circular_ladder_graph(15)])
def test_lists_of_numbered_neighbours_are_no_edges_with_weights(edges, pairs, separators, G):
    after, between = separators
    text = "".join(f"{u}{after}{between.join(map(str, G[u]))}\n" for u in G)
    assert edges(text) == pairs(G.edges)
