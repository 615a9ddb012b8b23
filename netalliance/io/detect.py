"""Which format a text is in: by what it says of itself, and failing that by its file's suffix."""

import re
from itertools import islice

from netalliance.io.errors import GraphFileError
from netalliance.io.formats import dimacs, graph6, lists, metis, node_link
from netalliance.io.reading import Reading
from netalliance.io.text import content

# Every format shows its signature within this many lines that are not comments.
SIGNATURE_LINES = 20
_SUFFIXES = {
    ".gml": "gml", ".graphml": "graphml", ".gexf": "gexf", ".paj": "pajek", ".mtx": "mtx",
    ".graph": "metis", ".metis": "metis", ".dimacs": "dimacs", ".g6": "graph6", ".s6": "graph6",
    ".lgl": "lgl", ".tgf": "tgf",
}  # fmt: skip
_JSON = re.compile(r"""\{\s*["'}]|\[\s*[\[{\]](?! *[-\d.]+ +[-\d])""")
_NOT_READ = {
    r"@(prefix|base)\s|<http[^>]*>\s+<http[^>]*>\s.*\s\.(\n|$)": "RDF",
    r"\[\(|\{\w+: ?[\[{(]": "a printed Python list or dict: save it with json.dump",
    r"\[\[ *[-\d.]+ +[-\d]": "a printed NumPy array: save it with numpy.savetxt",
    r"(---\n)?\w+:\n- ": "YAML: save it as JSON",
    r"(?i)<(!doctype\s+)?html": "a web page: download the raw file",
    r"(?s)(<\?xml.{0,300})?<graph\b.*xgmml": "XGMML: export GraphML in its place",
    r"<\?xml|<!--|<\w+[^<>]*>\s*<": "XML, but not GraphML or GEXF",
    r"(?i)(/\*([^*]|\*(?!/))*\*/\s*|//.*\n)*(strict\s+)?(di)?graph\b[^\n{]*\s?\{(?!\}|')": (
        "Graphviz DOT: convert it to GML or GraphML, or load it with networkx's read_dot"
    ),
    r"(?i)nodedef>": "GDF: export GEXF or GraphML in its place",
    r"LEDA\.GRAPH": "LEDA: load it with networkx's read_leda",
    r"\(tlp\s": "Tulip's TLP: export GML in its place",
    r"(?i)\*(node|tie) (data|properties)": "NetDraw's VNA: export UCINET DL in its place",
    r">>digraph6<<|&[?-~]+(\n&[?-~]+)*$": "digraph6: save the arcs as an edge list",
    r"version https://git-lfs": "a Git LFS pointer: fetch the file that it stands for",
}


def detect(text: str, suffix: str, reading: Reading) -> str | None:
    """The format, or None for a table, whose layout its cells will tell."""
    top = list(islice(content(text), SIGNATURE_LINES))
    signed = _by_signature(text, top)
    if option := reading.table_option():
        if signed:
            cause = f"{option} is for tables, and the file looks like {signed}"
            raise GraphFileError(cause, top[0][0] if top else 1, {"format": "edgelist"})
        return None
    if suffix == ".hgr" and not signed:
        cause = "a .hgr file lists the sets of a hypergraph, and not a graph's edges"
        raise GraphFileError(cause, None, {"format": "edgelist"})
    return signed or _SUFFIXES.get(suffix) or _by_structure(text, top, reading)


def _by_signature(text: str, top: list[tuple[int, str]]) -> str | None:
    start = "\n".join(line[:1000] for _, line in top)
    if re.match(r"(?i)\s*%+ ?matrixmarket", text):
        return "mtx"
    if start.startswith("<") and (root := re.search(r"<(?:\w+:)?(graphml|gexf)[\s>/]", text)):
        return root[1]
    if re.match(r">>(graph|sparse)6<<", start):
        return "graph6"
    if graph6.fits(top):  # a code may begin with any letter or bracket
        return None
    if _JSON.match(text, node_link.start(text)):
        return "json"
    if re.search(r"(?im)^\* ?vertices\b", start):
        return "pajek"
    if re.search(r"(?im)^dl[\s,]+(n|nr|nc|nm|format)(\s*=|\s+\d+\s+(?s:.*)\bdata\s*:)", start):
        return "dl"
    problem = next(content(text, dimacs.COMMENTS), (1, ""))[1]
    if re.match(r"(?i)p\s+[a-z]{2,}\s+\d+\s+\d+", problem):
        return "dimacs"
    for pattern, what in _NOT_READ.items():
        if re.match(pattern, start):
            cause = f"the file is in a format that is not read: it looks like {what}"
            raise GraphFileError(cause, top[0][0])
    if re.search(r"(?im)^graph\s*\[|\sgraph\s*\[\s*(node|edge|directed)\b", start):
        return "gml"
    return None


def _by_structure(text: str, top: list[tuple[int, str]], reading: Reading) -> str | None:
    """The formats with no signature, each of which must pass checks that a table hardly would."""
    if not top:
        return None
    if metis.fits(text, *top[0], reading.size):
        return "metis"
    if graph6.fits(top):
        return "graph6"
    return "lgl" if lists.fits_lgl(text) else "tgf" if lists.fits_tgf(text, reading) else None
