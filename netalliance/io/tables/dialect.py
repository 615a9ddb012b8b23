"""How a table is written: what marks its comments, and what separates its fields."""

import re
from itertools import chain, islice

from netalliance.io.errors import GraphFileError, quoted
from netalliance.io.fields import is_whole
from netalliance.io.reading import Reading
from netalliance.io.tables.cells import SPACE
from netalliance.io.text import content

Lines = list[tuple[int, str]]  # each with its number
# Enough lines for the data to outvote a title, a header and a stray row.
SAMPLE_LINES = 200
# Of each sampled line, enough to show its delimiter.
SAMPLE_CHARACTERS = 2000
# Enough rows of a large network for some names to come again.
SAMPLE_ROWS = 20_000
# Two words are two vertices if this share of the rarer side's words are on both sides.
SHARED = 0.25
COMMENTS = ("#", "%", "//")
# With a space after it, # still begins a comment where #metoo is a name.
BESIDE_HASHTAGS = ("# ", "%", "//")
_DELIMITERS = ("\t", ";", ",")
# networkx ends each line with the edge's attributes as a Python dict.
_DICT = re.compile(r"[\s,;|]\{(?:\}|['\"].*\})\s*$")
_ENCLOSED = re.compile(
    r'"[^"]*"|(?<![^\s,;|])(?:\'[^\'"]+\'|\((?:[^()\t]|\([^()\t]*\))+\))(?![^\s,;|])'
)
_TYPOGRAPHIC = re.compile(r"(?<![^\s,;])[“„]([^“„”\"\n]+)[”“](?![^\s,;])")
_BRACKETED = re.compile(r"(?m)^[ \t]*[(\[]([^][(),; \t\n]*[,; \t][^][()\n]*)[)\]][,;]?[ \t]*$")
_LIST = re.compile(r"(?m)^([^:,;\t\n{]{1,200}?) ?((?::|->|=>|→)[ \t]*)[\[{]?(.*?)[\]}]?,?$")
_RULE = re.compile(r"(?m)^[ |:+]*[-=]{3}[-=+|: ]*$|^\(\d+ rows\)$")
_R_INDEX = re.compile(r"\[(\d+),\]|\[,(\d+)\]")
_NAME, _BETWEEN = r'[^\s,;|"]+', r"[ \t]*[,;|][ \t]*|[ \t]+"
_WEIGHED = re.compile(rf"({_NAME})({_BETWEEN})({_NAME})({_BETWEEN})([-+.]?\d[\d.eE+-]*(?:,\d+)?)")
_INTEGER = re.compile(r"-?\d+([\xa0\u202f]\d{3})*")
_DECIMAL_COMMA = re.compile(r"([^\s,]+\s+){2,}[-+]?[\d.]*,\d+")  # after two names
_HASHTAG = re.compile(r"#\w[^\s,;|]*")


def comment_marks(text: str, reading: Reading) -> tuple[str, ...]:
    """A # begins a name, and no comment, if a word that begins a line also ends an edge."""
    if reading.comment is not None:
        return (reading.comment,) if reading.comment else ()
    sample = [line[:SAMPLE_CHARACTERS] for _, line in islice(content(text, "# "), SAMPLE_LINES)]
    rows = [re.split(r"[\s,;|]+", line) for line in sample]
    firsts = {row[0] for row in rows if _HASHTAG.fullmatch(row[0])}
    return BESIDE_HASHTAGS if any(row[1] in firsts for row in rows if row[1:]) else COMMENTS


def plain_text(
    text: str, marks: tuple[str, ...], reading: Reading, is_sif: bool
) -> tuple[str, str, bool]:
    """The text with only CSV's punctuation, its delimiter, and whether it had 'vertex: list'."""
    delimiter = reading.delimiter
    if "“" in text:
        text = re.sub(r'(?m)^[^"\n]+$', lambda line: _TYPOGRAPHIC.sub(r'"\1"', line[0]), text)
    if text.startswith("```"):  # pasted with Markdown's fences
        text = re.sub(r"(?m)^```\w*$", "", text)
    if " # " in text and "#" in marks:  # a remark after two numbers
        text = re.sub(r"(?m)^(\d+[,;\t]\d+) # .*", r"\1", text)
    sample = _sample(text, marks)
    body = [line for _, line in sample[len(sample) > 2 :]]  # the first may be a title
    if body and all(_BRACKETED.fullmatch(line) for line in body):  # printed tuples or lists
        text = _BRACKETED.sub(r"\1", text)
    elif any("|" in line for line in body) and any(map(_RULE.fullmatch, body[:3])):
        text = _RULE.sub("", text)  # a table from Markdown or a database's console
    elif body and all(_R_INDEX.match(line) for line in body):
        text = _R_INDEX.sub(r"\1\2", text)
    elif delimiter is None and (between := _list_delimiter(body)):
        return _LIST.sub(rf"\1{between}\3", text), between, True
    elif delimiter is None and not is_sif and (one := _unified(text, sample, marks)):
        return *one, False
    return text, delimiter or _choose_delimiter(_sample(text, marks), is_sif), False


def _unified(text: str, sample: Lines, marks: tuple[str, ...]) -> tuple[str, str] | None:
    """The text and its delimiter, if one separator parts the names and another the weight."""
    body = [_WEIGHED.fullmatch(line) for _, line in sample[min(2, len(sample) // 3) :]]
    gaps = {
        row and tuple(gap.strip() or max(gap, key="\t".count) for gap in row.group(2, 4))
        for row in body
    }
    if len(sample) < 2 or len(gaps) > 1 or not (shape := gaps.pop()) or shape[0] == shape[1]:
        return None
    inner, outer = shape
    lines = [line[:SAMPLE_CHARACTERS] for _, line in islice(content(text, marks), SAMPLE_ROWS)]
    rows = [row.group(1, 3, 5) for row in map(_WEIGHED.fullmatch, lines) if row]
    firsts, seconds, weights = ({row[at] for row in rows} for at in range(3))
    blank = inner.isspace() and outer.isspace()
    if blank and all(map(is_whole, firsts | seconds)):
        return None  # the usual evidence splits numbers at any white space
    if len(firsts) == len(rows) and all(is_whole(v.replace(",", "")) for v in seconds | weights):
        return None  # one row for each vertex, with its numbered neighbours
    shared = {u for u, v, _ in rows if u != v} & {v for u, v, _ in rows if u != v}
    if shared and len(shared) >= SHARED * min(len(firsts), len(seconds)):
        gap = r"[ \t]+" if inner.isspace() else rf"[ \t]*[{inner}][ \t]*"
        start = re.compile(rf"(?m)^( *{_NAME}){gap}(?={_NAME} *[{outer}])")
        return (text, SPACE) if blank else (start.sub(rf"\1{outer}", text), outer)
    if shape == (SPACE, "\t") and not re.fullmatch(rf"{_NAME}\t{_NAME}", sample[0][1]):
        cause = f"{quoted(lines[-1])} could be two vertices and a weight, or a name and a number"
        raise GraphFileError(cause, sample[-1][0], {"delimiter": "\t"}, {"delimiter": SPACE})
    return None


def _list_delimiter(lines: list[str]) -> str | None:
    """What parts the neighbours, if the lines are 'Ann: Bob, Cy' or 'Ann -> Bob, Cy'."""
    lists = [match for line in lines if (match := _LIST.fullmatch(line))]
    if not lists or len(lists) < len(lines):
        return None
    heads, rests = {match[1] for match in lists}, [match[3] for match in lists]
    spaced = any(" " in head for head in heads)
    between = next((d for d in _DELIMITERS if any(d in r for r in rests)), "," if spaced else SPACE)
    if all(match[2].startswith(":") and (match[2] != ":" or not match[3]) for match in lists):
        return between
    # Arrows may be single edges, and a colon with no space after it may be in a time.
    items = [split(rest, between) for rest in rests]
    varied = len(heads) == len(lists) and len(set(map(len, items))) > 1
    return between if varied and 2 * len(heads.intersection(chain(*items))) > len(heads) else None


def _sample(text: str, marks: tuple[str, ...]) -> Lines:
    rows = islice(content(text, marks), SAMPLE_LINES)
    return [(number, line[:SAMPLE_CHARACTERS]) for number, line in rows]


def _choose_delimiter(sample: Lines, is_sif: bool) -> str:
    """The first that parts most lines, unless numbers or names that come again show another."""
    masked = [_ENCLOSED.sub("q", without_dict(line)) for _, line in sample]
    masked = [line for line in masked if line.strip(",; ")]
    splits = {d: [split(line, d) for line in masked] for d in (*_DELIMITERS, "|", SPACE)}
    splits = {d: [row for row in rows if row[1:]] for d, rows in splits.items()}
    if all(row[0].endswith((",", ";")) for row in splits["\t"]):
        splits["\t"] = []  # they only pad the fields
    numbered = {d: sum(all(map(_INTEGER.fullmatch, r[:2])) for r in splits[d]) for d in splits}
    if 2 * numbered[best := max(numbered, key=numbered.__getitem__)] > len(masked):
        # Tabs that keep their columns part the fields. Others are only there to line things up.
        rows = [row for row in splits["\t"] if _INTEGER.fullmatch(row[0].split(" ")[0])]
        steady = len(set(map(len, rows))) == 1 and len(rows) >= numbered[SPACE]
        spaced = all(" " in row[0] + row[1] for row in splits["\t"])
        return "\t" if best == SPACE and steady and not spaced else best
    # Titles, count lines and lone vertices can outnumber the other rows.
    most = min(max(map(len, splits.values())), len(masked) / 2)
    found = [d for d, rows in splits.items() if rows and (len(rows) >= most or _reuse(rows))]
    chosen = (found or [SPACE])[0]
    if chosen in (",", ";", "|") and SPACE in found:
        rows = splits[SPACE]
        relations = {row[1] for row in rows if row[2:] and re.fullmatch(r"\w[^,;|]*", row[1])}
        related = sum(row[1] in relations for row in rows)  # as in SIF, whose names may have commas
        is_related = 2 * related > len(rows) and related + is_sif >= 2 * len(relations)
        is_shown = _reuse(rows) > _reuse(splits[chosen])
        is_weak = is_related or chosen == "|" or len(splits[chosen]) < most
        if (is_related and is_sif) or (is_shown and is_weak):
            return SPACE
    lines = [line for line in masked if ";" in line or "," in line]
    # Decimal commas and "Smith, John" are what semicolons are for. Other commas compete with them.
    if found[:2] == [";", ","] and all(re.search(r"(?<!\d),\S|,[^\s\d]", line) for line in lines):
        # One that comes as often in every row parts the fields, and the other a list's items.
        steadies = [d for d in found[:2] if len({line.count(d) for line in lines}) == 1]
        if len(steadies) == 1 or ";" not in lines[0]:
            return steadies[0] if len(steadies) == 1 else ","
    elif chosen != "," or not all(map(_DECIMAL_COMMA.fullmatch, lines)):
        return chosen
    rival = SPACE if chosen == "," else ","
    cause = f"either {chosen!r} or {rival!r} could separate the fields of {quoted(sample[-1][1])}"
    raise GraphFileError(cause, sample[-1][0], {"delimiter": chosen}, {"delimiter": rival})


def split(line: str, delimiter: str) -> list[str]:
    """A line's fields, with no regard to quotes."""
    return line.split() if delimiter == SPACE else [f.strip() for f in line.split(delimiter)]


def without_dict(line: str) -> str:
    return _DICT.sub("", line[:SAMPLE_CHARACTERS])


def _reuse(rows: list[list[str]]) -> int:
    """How many of the words that begin rows also end one. The right split finds the most."""
    return len({row[0] for row in rows} & {row[-1] for row in rows} - {""})
