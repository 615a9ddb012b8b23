"""One small network, saved in the shapes that tools and people give it."""

import json

import networkx as nx
import pytest
from advice import answers, choices, read

import netalliance as na

NAMES = ["Ann", "Bob", "Cy", "Dee", "Eve", "Flo", "Gus", "Hal"]
EDGES = [(int(u), int(v)) for u, v in zip("000112334456", "125243465767", strict=True)]
CLUB = nx.Graph(EDGES)
# How a case names the vertices: a and b by words, u and v from 0, p and q from 1.
NAMINGS = {"a": NAMES.__getitem__, "u": int, "p": lambda v: v + 1}


def rows(layout, top=""):
    """A row for each edge. i counts the rows, t is a time, and w is a weight."""
    lines = [
        layout.format(
            a=NAMES[u], b=NAMES[v], u=u, v=v, p=u + 1, q=v + 1, i=i, j=i + 1, w=weight(u, v),
            t=1_600_000_000 + 20 * (i // 2), day=f"2024-03-{i + 1:02}",
            c=f"MP{u % 3}", d=f"MP{v % 3}",
        )
        for i, (u, v) in enumerate(EDGES)
    ]  # fmt: skip
    return "\n".join([top] * bool(top) + lines) + "\n"


def weight(u, v):
    return (3 * (u + v)) % 7 + 1


def lists(layout, between, top="", naming="a", width=0):
    """A row for each vertex, with its neighbours, padded to a width."""
    name = NAMINGS[naming]
    lines = [
        layout.format(name(u), between.join(row + [""] * (width - len(row))), age=20 + u)
        for u in sorted(CLUB)
        for row in [[str(name(v)) for v in CLUB[u]]]
    ]
    return "\n".join([top] * bool(top) + lines) + "\n"


def grid(between, top="", label="", one="1", zero="0", diagonal=None, lower=False):
    """A row for each vertex, with an entry for each."""
    lines = []
    for u in range(8):
        cells = [one.format(w=weight(u, v)) if v in CLUB[u] else zero for v in range(8)]
        cells[u] = zero if diagonal is None else diagonal
        first = [label.format(a=NAMES[u], p=u + 1, u=u)] * bool(label)
        lines.append(between.join(first + cells[: u + 1 if lower else 8]))
    return "\n".join([top] * bool(top) + lines) + "\n"


def is_club(G, naming):
    wanted = nx.relabel_nodes(CLUB, NAMINGS[naming])
    return set(G) == set(wanted) and set(map(frozenset, G.edges)) == set(
        map(frozenset, wanted.edges)
    )


ABOVE = ",".join(NAMES)
LISTED = "".join(f'"{name}"\n' for name in NAMES)
EXPORTED = (
    f"DL\nN=8\nFORMAT = FULLMATRIX DIAGONAL PRESENT\nROW LABELS:\n{LISTED}"
    f'COLUMN LABELS:\n{LISTED}LEVEL LABELS:\n"ties"\nDATA:'
)
D3 = {
    "nodes": [{"name": v} for v in NAMES],
    "links": [{"source": u, "target": v} for u, v in EDGES],
}
# What is read with no option: how the vertices are named, and the content.
READ = {
    "times first": ("u", rows("{t} {u} {v}")),
    "dates first": ("a", rows("{day},{a},{b}")),
    "dates first, numbered": ("p", rows("{day} 09:30;{p};{q}")),
    "times first, with titles": ("p", rows("{j},{p},{q}", "time,a,b")),
    "contacts with classes": ("p", rows("{t}\t{p}\t{q}\t2A\t2B")),
    "contacts within and between classes": ("p", rows("{t} {p} {q} {c} {d}")),
    "names within and between classes": ("a", rows("{day},{a},{b},{c},{d}")),
    "numbers, then their classes": ("u", rows("{u},{v},{c},{d}")),
    "row numbers first": ("a", rows("{j},{a},{b}")),
    "row numbers first, numbered": ("u", rows("{i},{u},{v}")),
    "an id and unknown titles": ("a", rows("{j},{a},{b}", "id,who,whom")),
    "an id and two users": ("p", rows("{j},{p},{q}", "id,user1,user2")),
    "an edge id and two letters": ("p", rows("{j},{p},{q}", "edge_id,a,b")),
    "a weight first": ("a", rows("{w}.5 {a} {b}")),
    "a weight first, with titles": ("u", rows("{w},{u},{v}", "weight,x,y")),
    "a weight between": ("a", rows("{a},{w},{b}")),
    "a relation between": ("a", rows("{a} knows {b}")),
    "a relation between numbers": ("p", rows("{p}\tpp\t{q}")),
    "triples": ("a", rows("{a},rel{w},{b}", "subject,predicate,object")),
    "a letter first": ("p", rows("e {p} {q}")),
    "a layer first": ("a", rows("work,{a},{b}", "layer,who,whom")),
    "arrows": ("a", rows("{a} -> {b}")),
    "arrows without spaces": ("p", rows("{p}->{q}")),
    "dashes": ("u", rows("{u} -- {v}")),
    "pipes": ("a", rows("{a}|{b}|{w}")),
    "printed tuples": ("u", rows("({u}, {v})")),
    "printed tuples of names": ("a", rows("('{a}', '{b}', {{'weight': {w}}})")),
    "printed lists": ("p", rows("[{p}, {q}],")),
    "gephi": ("a", rows("{a},{b},Undirected,{i},,{w}", "Source,Target,Type,Id,Label,Weight")),
    "neo4j": ("p", rows("{p},KNOWS,{q}", ":START_ID,:TYPE,:END_ID")),
    "string": (
        "a",
        rows("{a}\t{b}\t9606.{u}\t9606.{v}\t0.{w}", "#node1\tnode2\tnode1_id\tnode2_id\tscore"),
    ),
    "flights": ("a", rows("2024,{w},AA,{a},{b},{j}0", "YEAR,MONTH,CARRIER,ORIGIN,DEST,SEATS")),
    "trips": (
        "p",
        rows("{w}00,{day},{day},{p},{q}", "duration,start_time,end_time,start_station,end_station"),
    ),
    "mail": ("a", rows('m{i},{day},{a},{b},"Re: a, b"', "Message,Date,Sender,Recipient,Subject")),
    "games": ("a", rows("{day},{a},{b},{w},{u}", "date,home_team,away_team,home_score,away_score")),
    "each end with its group": ("a", rows("{a},{u}0,{b},{v}0", "name_a,age_a,name_b,age_b")),
    "times, ids, then names": ("p", rows("{t},{p},{q},{a},{b}")),
    "ids, each with its name": ("p", rows("{p},{a},{q},{b}")),
    "ids, then names": ("p", rows("{p},{q},{a},{b}")),
    "R with numbers": ("p", rows('"{j}" {p} {q}', '"V1" "V2"')),
    "R without quotes": ("a", rows("{j}\t{a}\t{b}", "from\tto")),
    "R's csv": ("p", rows('"{j}",{p},{q},{w}', '"","V1","V2","V3"')),
    "pandas twice": ("u", rows("{i},{i},{u},{v}", ",Unnamed: 0,0,1")),
    "pandas without names": ("a", rows("{a},{b}", "0,1")),
    "a series": ("a", rows("{a},{b},{w}", ",,0")),
    "a title and a header": (
        "a",
        rows("{i},{a},{b}", "Club ties 2024,,\n,,\nno,Person A,Person B"),
    ),
    "a commented header": ("u", rows("{j} {u} {v}", "# Contacts\n# t i j")),
    "lists": ("a", lists("{} {}", " ")),
    "numbered lists": ("u", lists("{}\t{}", "\t", naming="u")),
    "lists with a count": ("u", lists("{} {}", " ", "8", naming="u")),
    "lists with a header": ("a", lists("{},{}", ",", "name,friends")),
    "lists after colons": ("a", lists("{}: {}", ", ")),
    "lists in brackets": ("p", lists("{}: [{}]", ", ", naming="p")),
    "lists in a cell": ("a", lists('{},"{}"', ", ", "Name,Who are your friends?")),
    "lists by semicolons": ("a", lists("{},{}", ";")),
    "lists after a tab": ("u", lists("{}\t{}", ",", naming="u")),
    "a form": ("a", lists('2024-03-01 10:{age}:00,{},"{}"', ", ", "Timestamp,You,Friends")),
    "a survey": ("a", lists("{},{}", ",", "Name,Friend 1,Friend 2,Friend 3,Friend 4", width=4)),
    "a survey with ages": (
        "a",
        lists("{},{age},{}", ",", "Pupil,Age,1st pick,2nd pick,3rd pick,4th pick", width=4),
    ),
    "a numbered survey": ("p", lists("{},{}", ",", "id,nom1,nom2,nom3,nom4", "p", width=4)),
    "sif with several targets": ("a", lists("{} pp {}", " ")),
    "a matrix with a count": ("u", grid(" ", "8")),
    "a matrix with a title": ("a", grid(",", f"Club ties,,\n\n,{ABOVE}", "{a}")),
    "a matrix of crosses": ("a", grid(",", f"Who,{ABOVE}", "{a}", "x", "")),
    "a matrix with dashes on its diagonal": (
        "a",
        grid(",", f",{ABOVE}", "{a}", "{w}", diagonal="-"),
    ),
    "a matrix with gaps on its diagonal": ("a", grid(",", f",{ABOVE}", "{a}", diagonal="NA")),
    "a matrix with decimal commas": ("a", grid(";", f";{ABOVE}".replace(",", ";"), "{a}", "{w},5")),
    "a lower triangle": ("a", grid(",", f",{ABOVE}", "{a}", lower=True)),
    "R's matrix": ("p", grid(",", '"",' + ",".join(f'"V{v + 1}"' for v in range(8)), '"{p}"')),
    "R's table of a matrix": ("a", grid(" ", " ".join(NAMES), '"{a}"')),
    "a matrix with an id": ("p", grid(",", "ID,1,2,3,4,5,6,7,8", "{p}")),
    "a matrix in brackets": ("u", "".join(f"[{row}]\n" for row in grid(" ").splitlines())),
    "rows of ends": (
        "u",
        "source,"
        + ",".join(str(u) for u, _ in EDGES)
        + "\ntarget,"
        + ",".join(str(v) for _, v in EDGES),
    ),
    "d3": ("a", json.dumps(D3)),
    "json pairs": ("u", json.dumps(EDGES)),
    "dl matrix": ("a", grid(" ", f"dl n=8 format=fullmatrix\nlabels:\n{ABOVE}\ndata:")),
    "dl matrix with labels in it": (
        "a",
        grid(" ", f"DL N = 8\nLABELS EMBEDDED\nDATA:\n{ABOVE}", "{a}"),
    ),
    "dl as UCINET exports it": ("a", grid(" ", EXPORTED)),
    "dl lower half": ("p", grid(" ", "dl n=8 format=lowerhalf\ndata:", lower=True)),
    "dl edges": ("p", rows("{p} {q} {w}", "dl\nn = 8\nformat = edgelist1\ndata:")),
    "dl lists": ("a", lists("{} {}", " ", "dl n=8, format=nodelist1\nlabels embedded\ndata:")),
    "markdown": ("a", rows("| {a} | {b} |", "| from | to |\n|---|:---:|")),
    "a database's console": ("a", rows(" {a} | {b}", " src | dst \n-----+-----") + "(12 rows)\n"),
    "a row of units": ("a", rows("{a},{b},{w}", "From,To,Load\nname,name,kg")),
    "ties with their dates": ("a", rows("{a},{b},{day},{day}", "person,partner,from,to")),
    "lists after arrows": ("a", lists("{} -> {}", ", ")),
    "lists after bare colons": ("p", lists("{}:{}", ",", naming="p")),
    "lists with their lengths": (
        "u",
        "".join(f"{u} {len(CLUB[u])} {' '.join(map(str, CLUB[u]))}\n" for u in CLUB),
    ),
    "a survey with other questions": (
        "a",
        lists("{},{},1,2,3,4,5", ",", "Name,F1,F2,F3,F4,Q1,Q2,Q3,Q4,Q5", width=4),
    ),
    "R's printed matrix": ("p", grid(" ", " ".join(f"[,{v + 1}]" for v in range(8)), "[{p},]")),
    "a matrix of distances": ("u", grid(",", one="{w}", zero="inf", diagonal="0")),
    "a bare triangle": ("u", grid(" ", lower=True)),
    "a matrix below a comment": ("a", grid(",", f"# {ABOVE}")),
    "a space, then a tab": ("a", rows("{a} {b}\t{w}")),
    "a space, then a tab, with titles": ("a", rows("{a} {b}\t{w}.5", "from to\tweight")),
    "a tab, then a space": ("a", rows("{a}\t{b} {w}")),
    "a space, then a comma": ("a", rows("{a} {b},{w}")),
    "a comma, then a tab": ("p", rows("{p},{q}\t{w}")),
    "a comma, then a space": ("a", rows("{a}, {b} 0.{w}")),
    "a semicolon, then a comma": ("a", rows("{a};{b},{w}")),
    "lists below a count that is off": ("u", lists("{} {}", " ", "8 13", naming="u")),
    "ncol": ("a", rows("{a} {b} {w}e-1")),
}
# What may be asked about, if some of the advice then gives the graph.
ASKED = {
    "small times first": ("u", rows("{w} {u} {v}")),
    "a constant first": ("p", rows("1 {p} {q} {w}")),
    "titles in another language": ("a", rows("{a};{b}", "Absender;Empfänger")),
    "a survey in prose": ("a", lists("{},{}", ",", "You,Best,Next,Third,Last", width=4)),
    "a gap for nobody": ("a", rows("{a},{b}", "from,to") + "Ann,\n"),
    "floats in one column": ("p", rows("{p},{q}.0", "from,to")),
    "a total": ("a", rows("{a},{b},{w}", "from,to,n") + "Total,all,50\n"),
    "one hashtag": ("a", rows("{a} {b}") + "#todo Ann\n"),
    "ties with their years": ("a", rows("{a},{b},199{w},201{w}", "person,partner,from,to")),
    "a footer": ("p", rows("{p},{q}") + "Source: a survey,2020\n"),
    "another comment mark": ("a", rows("{a} {b}", "; ties in March")),
    "a survey with NA": (
        "a",
        lists("{},{}", ",", "name,f1,f2,f3,f4", width=4).replace(",\n", ",NA\n"),
    ),
    "lists padded with zeros": (
        "p",
        lists("{},{}", ",", "", "p", 4).replace(",\n", ",0\n").replace(",,", ",0,"),
    ),
    "hyphens": ("p", rows("{p}-{q}")),
    "lists below counts": ("u", lists("{} {}", " ", "8 12", naming="u")),
    "a spreadsheet's error": ("a", rows("{a},{b}") + "Ann,#N/A\n#N/A,Bob\n"),
}


@pytest.mark.parametrize("kind", READ)
def test_a_clear_table_is_read_with_no_option(kind):
    naming, content = READ[kind]
    assert is_club(read(content), naming)


@pytest.mark.parametrize("kind", ASKED)
def test_the_advice_about_an_unclear_table_gives_its_graph(kind):
    naming, content = ASKED[kind]
    assert any(is_club(G, naming) for G in answers(content)[1])


VARIANTS = {
    "utf-16": lambda text: text.encode("utf-16"),
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "empty rows": lambda text: "\n" + text.replace("\n", "\n\n"),
    "a title": lambda text: "Ties within the club\n" + text,
    "a comment": lambda text: "# Exported in March\n" + text,
    "semicolons": lambda text: text if set(text) & set(';"[') else text.replace(",", ";"),
    "tabs": lambda text: (
        text if set(text) & set('\t"[') or ", " in text else text.replace(",", "\t")
    ),
}


@pytest.mark.parametrize("variant", VARIANTS)
def test_no_variant_is_misread_in_silence(variant):
    for kind, (naming, content) in (READ | ASKED).items():
        asked, graphs = answers(VARIANTS[variant](content))
        assert asked or is_club(graphs[0], naming), kind


@pytest.mark.parametrize(
    "content",
    [
        rows("{p},{q},{w}", "userId,movieId,rating"),
        rows("{p}\t{q}", "author\tpaper"),
        "".join(f"{u} {v} 5\n" for u in range(1, 4) for v in range(1, 6) if u + v != 5),
        "1 1 0\n0 1 1\n1 0 1\n0 0 1\n",
        ",1,2,3\n1,1,1,0\n2,0,1,1\n3,1,0,1\n4,0,0,1\n",
    ],
)
def test_two_sides_that_are_numbered_alike_are_asked_about_and_kept_apart(content):
    with pytest.raises(na.GraphFileError) as caught:
        read(content)
    assert choices(str(caught.value))[0] == {"two_mode": True}
    G = read(content, two_mode=True)
    assert all(u.split(":")[0] != v.split(":")[0] for u, v in G.edges)


def test_a_table_of_people_and_events_is_two_mode_by_its_labels():
    G = read("Name,Golf,Chess,Choir\nAnn,1,0,1\nBob,0,1,1\nCy,1,1,0\nDee,0,0,1\n")
    assert {v: sorted(G[v]) for v in ("Ann", "Choir")} == {
        "Ann": ["Choir", "Golf"],
        "Choir": ["Ann", "Bob", "Dee"],
    }


@pytest.mark.parametrize(
    "content",
    [
        rows("{a} {a}son {b} {b}son"),
        rows("{a} {a}son {b} {b}son {w}"),
        rows("Team {a} Team {b} {{}}"),
        rows("Team {a} Team {b}"),
        rows("{a} {b}").replace("Bob", "Bob Lee"),
        rows("{a} {b} {{}}").replace("Cy", "Cy Roe"),
        rows("{a} {b} {w}").replace("Cy", "Cy Roe"),
    ],
)
def test_names_with_spaces_and_no_quotes_are_refused_without_false_advice(content):
    with pytest.raises(na.GraphFileError, match="quotes") as caught:
        read(content)
    assert not choices(str(caught.value))


@pytest.mark.parametrize("label", ["", "{a}", "{p}"])
@pytest.mark.parametrize(
    "damage",
    [
        lambda text: text.replace(",1,0\n", ",l,0\n", 1),
        lambda text: text.replace(",1,0\n", ",1\n", 1),
        lambda text: text.replace(",1,0\n", ",1,0,0\n", 1),
        lambda text: text.replace("1,1,0,0,1,0,0\n", "1,l,0,0,1,0,0\n", 1),
        lambda text: text + "Total,3,3,3,3,4,3,3,2\n",
        lambda text: text + text.splitlines()[-1] + "\n",
    ],
)
def test_a_damaged_matrix_is_not_taken_for_a_list_of_edges(label, damage):
    top = label and "," + ",".join(label.format(a=NAMES[v], p=v + 1) for v in range(8))
    with pytest.raises(na.GraphFileError):
        read(damage(grid(",", top, label)))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (
            "".join(f"{v + 1} {name}\n" for v, name in enumerate(NAMES)) + rows("{p} {q}"),
            "list of vertices",
        ),
        ("".join(f"v {v} 1\n" for v in CLUB) + rows("e {u} {v} 1"), "rows of vertices"),
        (lists("{1}", " ", naming="p"), "adjacency list"),
        (lists("{} {}:1", ":1 ", naming="p"), "neighbours with weights"),
        (grid(",", f"id,name,{ABOVE}", "{p},{a}"), "number in the matrix"),
        (rows("{p} {q}") + "Generated by R\n", "has a word"),
        (" ".join(rows("{u} {v}").split()), "one long row"),
        (str(EDGES), "Python list"),
        ("[[0 1 1]\n [1 0 0]\n [1 0 0]]", "printed NumPy array"),
        (rows("  - [{a}, {b}]", "edges:"), "YAML"),
    ],
)
def test_a_table_of_no_known_layout_is_refused_by_name(content, cause):
    with pytest.raises(na.GraphFileError, match=cause):
        read(content)


@pytest.mark.parametrize(
    ("content", "edges"),
    [
        ("n1,n3,kin\nn1,n4,kin\nn2,n4,kin\n", [("n1", "n3"), ("n1", "n4"), ("n2", "n4")]),
        (
            "".join(f"{u},{v},{'AB'[u % 2]},{'AB'[v % 2]}\n" for u in (1, 2, 3) for v in (7, 8, 9)),
            [(u, v) for u in (1, 2, 3) for v in (7, 8, 9)],
        ),
        ("1 2 1 1628298197\n2 3 9 1675789610\n", [(1, 2), (2, 3)]),
        ("from,to\n1,a\n2,a\n3,b\n1,2\n", [(1, "a"), (2, "a"), (3, "b"), (1, 2)]),
        ("a;b;c\nb;a\nc;a;d;e\nd;c;e;a\n", ["ab", "ac", "cd", "ce", "de", "da"]),
        ("".join(f"{v} {v + 1} {(v + 5) % 9}\n" for v in range(40)), nx.path_graph(41).edges),
    ],
)
def test_a_few_rows_that_resemble_another_layout_by_chance_need_no_option(content, edges):
    assert nx.utils.edges_equal(read(content).edges, map(tuple, edges))


@pytest.mark.parametrize("between", ",;\t")
def test_a_first_row_of_0_and_1_is_a_question_unless_the_rows_lead_one_to_expect_it(between):
    assert read("0,1\n1,2\n2,0\n".replace(",", between)).size() == 3
    for below in ("10,20\n20,30\n30,10\n", "7,20\n20,0\n0,7\n"):
        asked, graphs = answers(f"0,1\n{below}".replace(",", between))
        assert (asked, [G.size() for G in graphs]) == (True, [3, 4])


def test_a_word_above_sif_is_a_title_or_a_vertex_as_the_caller_says():
    content = rows("{a} pp {b}", "Yeast")
    asked, (titled, whole) = answers(content, "network.sif")
    assert asked
    assert is_club(titled, "a")
    assert set(whole) == {"Yeast", *NAMES}


def test_a_triangle_below_a_lone_word_is_refused():
    with pytest.raises(na.GraphFileError):
        read("Ties 4\n*Matrix\n0  0\n0  0 0\n0 00 0 0\n")


def test_a_question_shows_the_first_rows():
    with pytest.raises(na.GraphFileError, match="rows begin '1 1 2 4', '1 1 3 7', '1 1 6 2'"):
        read(rows("1 {p} {q} {w}"))


@pytest.mark.parametrize(
    ("kind", "options"),
    [
        ("gephi", {}), ("R's csv", {}), ("a series", {}), ("pipes", {}),
        ("a weight between", {}), ("a weight first, with titles", {}), ("dl edges", {}),
        ("printed tuples of names", {}), ("a matrix with dashes on its diagonal", {}),
        ("games", {"weight": "home_score"}), ("flights", {"weight": 1}),
    ],
)  # fmt: skip
def test_weights_are_found_wherever_they_stand(kind, options):
    naming, content = READ[kind]
    G, name = read(content, **{"weight": True} | options), NAMINGS[naming]
    assert [G[name(u)][name(v)]["weight"] for u, v in EDGES] == [weight(*e) for e in EDGES]
    assert options or "pass weight=" in read(content).graph["notes"]
