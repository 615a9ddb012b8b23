"""Edge lists. networkx's reader takes headers for edges and skips rows that it cannot split."""

import re
from collections.abc import Iterator

from netalliance.io import lookalikes
from netalliance.io.builder import Builder, is_number, is_whole, label
from netalliance.io.errors import GraphFileError, counted, quoted
from netalliance.io.heading import Heading
from netalliance.io.table import SPACE, Row, Table

_ARROW = re.compile(r"[-<>=|:→↔–—]{1,3}")
_FAILED_FORMULA = re.compile(r"#(N/A|(REF|VALUE|NUM|NULL|DIV/0)!|NAME\?)")
_REMARK = re.compile(r"\s#(\s|$)")


def read(text: str, out: Builder, header: bool | None, delimiter: str | None, sure: bool) -> None:
    """``sure`` says that the caller named the format, so a likeness to others does not matter."""
    table = Table(text, delimiter)
    heading = Heading(table, header)
    out.notes += heading.notes
    labels: dict[str, int | str] = {}
    widths: dict[int, Row] = {}  # the first row of each
    for row, a, b in _edges(table, heading, out):
        for name in (a, b):
            if name not in labels:
                labels[name] = label(_checked(name, row, heading))
        out.add_edge(labels[a], labels[b])
        widths.setdefault(len(row.fields), row)
    if not heading.top:
        raise GraphFileError("the file holds no edges")
    if not out.rows:
        cause = "no row holds an edge between two vertices"
        raise GraphFileError(cause, heading.top[0].line, delimiter=...)
    if not sure:
        lookalikes.refuse(table, heading, widths, last=row)
    _check_comments(table, labels, set(widths), out)
    out.ignore(max(widths) - 2 + table.has_dicts, "extra column")


def _edges(table: Table, heading: Heading, out: Builder) -> Iterator[tuple[Row, str, str]]:
    i, j = heading.columns
    header = heading.header.fields if heading.header else None
    if header and (is_number(header[i]) or is_number(header[j])):
        header = None  # a count line, which an edge may equal
    repeats = 0
    for row in table:
        fields = row.fields
        if row.line < heading.first_line:
            continue
        if fields == header and heading.uses[fields[i]] == 0:  # files joined end to end
            repeats += 1
        elif len(fields) > max(i, j) and fields[i] and fields[j]:
            yield row, fields[i], fields[j]
        else:
            separator = "spaces" if table.delimiter == SPACE else repr(table.delimiter)
            raise GraphFileError(
                f"expected two vertices separated by {separator}, found {quoted(row.text)}",
                row.line,
                delimiter=...,
            )
    out.ignore(repeats, "repeated header")


def _checked(name: str, row: Row, heading: Heading) -> str:
    """A name, without a remark that follows it. What cannot be a name is refused."""
    if "\n" in name:
        raise GraphFileError(f"the quoted name {quoted(name)} runs over a line end", row.line)
    if '"' in row.text:
        return name
    if _FAILED_FORMULA.fullmatch(name):
        raise _failed_formula(row)
    if (
        _ARROW.fullmatch(name)
        and name == row.fields[1]
        and (row.fields[2:] or name == row.fields[0])
    ):
        raise GraphFileError(
            f"{name!r} stands where the second vertex should: remove it, or quote it as a name",
            row.line,
            delimiter=...,
        )
    if "#" in name and (remark := _REMARK.search(name)):
        stem = name[: remark.start()].strip()
        if is_whole(stem) or stem in heading.uses:
            return stem
    return name


def _check_comments(
    table: Table, names: dict[str, int | str], widths: set[int], out: Builder
) -> None:
    """Count the comments, and refuse one that is as likely an edge from a name like #metoo."""
    comments = 0
    for row in table.comments():
        comments += 1
        first = row.fields[0]
        if _FAILED_FORMULA.fullmatch(first):
            raise _failed_formula(row)
        tagged = first[1:2].isalpha() and first[1:] not in names
        if len(row.fields) in widths and (
            (first in names and len(first) > 1)
            or (tagged and row.fields[1] in names and not is_whole(row.fields[1]))
        ):
            raise GraphFileError(
                f"{quoted(row.text)} could be a comment or an edge: put {quoted(first)} in double "
                f"quotes if it is a name, or a space after the {first[0]} if not",
                row.line,
            )
    if comments:
        out.notes.append(f"skipped {counted(comments, 'comment line')}")


def _failed_formula(row: Row) -> GraphFileError:
    return GraphFileError(f"{quoted(row.text)} has a spreadsheet's error for a vertex", row.line)
