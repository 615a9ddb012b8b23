"""Which format a text is in: by what it says of itself, and failing that by its file's suffix."""

import re
from itertools import islice

from netalliance.io import dimacs, metis
from netalliance.io.builder import Builder, is_whole
from netalliance.io.errors import GraphFileError
from netalliance.io.text import content

# Every format shows its signature within this many lines that are not comments.
SIGNATURE_LINES = 20
_SUFFIXES = {
    ".gml": "gml", ".graphml": "graphml", ".gexf": "gexf", ".paj": "pajek", ".mtx": "mtx",
    ".graph": "metis", ".metis": "metis", ".dimacs": "dimacs",
}  # fmt: skip
_NOT_READ = {
    r"(?i)<(!doctype\s+)?html": "a web page: download the raw file",
    r"<\?xml|<!--|<\w+[^<>]*>\s*<": "XML, but not GraphML or GEXF",
    r"""\{\s*["'}]|\[\s*[\[{\]]""": "JSON",
    r"(?i)(strict\s+)?(di)?graph\b[^\n{]*\s?\{(?!\}|')": "Graphviz DOT",
    r"(?i)dl[\s,]+n\s*=": "UCINET DL",
    r"(?i)nodedef>": "GDF",
    r"version https://git-lfs": "a Git LFS pointer: fetch the file that it stands for",
}


def detect(text: str, suffix: str, tabular: bool) -> str:
    """``tabular`` says that the caller gave an option that only an edge list has."""
    top = list(islice(content(text), SIGNATURE_LINES))
    signed = _by_signature(text, top)
    if signed and tabular:
        cause = f"header and delimiter are for edge lists, and the file looks like {signed}"
        raise GraphFileError(cause, top[0][0] if top else 1, format="edgelist")
    if tabular:
        return "edgelist"
    return (
        signed
        or _SUFFIXES.get(suffix)
        or ("metis" if top and _is_metis(text, *top[0]) else "edgelist")
    )


def _by_signature(text: str, top: list[tuple[int, str]]) -> str | None:
    start = "\n".join(line[:1000] for _, line in top)
    if re.match(r"(?i)\s*%+ ?matrixmarket", text):
        return "mtx"
    if start.startswith("<") and (root := re.search(r"<(?:\w+:)?(graphml|gexf)[\s>/]", text)):
        return root[1]
    if re.search(r"(?im)^\* ?vertices\b", start):
        return "pajek"
    if re.search(r"(?im)^graph\s*\[|\sgraph\s*\[\s*(node|edge|directed)\b", start):
        return "gml"
    problem = next(content(text, dimacs.COMMENTS), (1, ""))[1]
    if re.match(r"(?i)p\s+[a-z]{2,}\s+\d+\s+\d+", problem):
        return "dimacs"
    for pattern, what in _NOT_READ.items():
        if re.match(pattern, start):
            cause = f"the file is in a format that is not read: it looks like {what}"
            raise GraphFileError(cause, top[0][0], format=...)
    return None


def _is_metis(text: str, line: int, first: str) -> bool:
    """Whether the text passes all of METIS's cross-checks, as an edge list hardly ever does."""
    counts = first.split()
    if len(counts) < 2 or not all(map(is_whole, counts)):
        return False
    if not 0 < int(counts[0]) <= text.count("\n") or not int(counts[1]):
        return False
    if int(counts[0]) + 1 < sum(1 for _ in islice(content(text), int(counts[0]) + 2)):
        return False
    try:
        metis.read(text, Builder())
    except GraphFileError:
        return False
    widths = {len(row.split()) for _, row in islice(content(text), 1, None)}
    if len(widths) == 1 and widths != {1}:
        cause = "the file is valid both as METIS and as an edge list"
        raise GraphFileError(cause, line, format=("metis", "edgelist"))
    return True
