"""Which of an archive's files holds the network, by their names."""

import re
from collections.abc import Collection

from netalliance.io.errors import ADVISED, GraphFileError, counted, listed
from netalliance.io.reading import Reading

# What is never data: folders, the shadows that macOS and Windows add, documents and programs.
_NO_DATA = re.compile(
    r"(?i)(^|/)(__MACOSX/|\._|\.DS_Store$|thumbs\.db$|desktop\.ini$|(?-i:LICENSES/))"
    r"|/$|\.(md|rst|cff|html?|pdf|bib|png|jpe?g|svg|docx?|py|r)$"
    r"|(^|/)(readme|licen[cs]e)(\.[^/]*|(?![a-z])(?![^/]*\.[ct]sv$)[^/]*)$"
)
# What downloads carry beside their data. These are passed over unless there is nothing else.
_PACKAGING = re.compile(r"(?i)(^|/)(\.[^./]|(citation(\.txt)?|meta\.[^/]*|gprops\.csv)$)")
# KONECT's attributes, beside its out.*.
_KONECT = re.compile(r"(^|/)(ent|rel)\.[^/]*$")
_VERTICES = re.compile(r"(?i)(^|[\W_])(nodes?|vertices|nodelist)([^/]*\.(csv|tsv|txt))?$")
_PART = re.compile(r"(?i)(nodes?|vertices|edges?|links)(_?list)?|\.[ct]sv$|\.txt$")
# Names that promise a network.
_NETWORK = re.compile(
    r"(?i)(^|/)out\.[^/]+$|(^|[\W_])(edges?|edgelist|links|adjacency)(?![a-z])[^/]*$"
    r"|\.(gml|graphml|gexf|net|paj|sif|dl|mtx|graph|metis|cites)(\.gz)?$"
)


def kind(names: Collection[str]) -> str:
    """Whether an archive is itself a workbook or a set of arrays."""
    if "xl/workbook.xml" in names:
        return "xlsx"
    if "[Content_Types].xml" in names or "mimetype" in names:
        raise GraphFileError("the file is a document or a spreadsheet: save it as .xlsx or CSV")
    arrays = all(name.endswith(".npy") and not _NO_DATA.search(name) for name in names)
    return "npz" if names and arrays else "text"


def choose(names: Collection[str], asked: str | None, reading: Reading) -> tuple[str, str | None]:
    """The file that holds the network, and the table of vertices beside it."""
    data = _data(names)
    likely = [name for name in data if not _VERTICES.search(name)] or data
    likely = [name for name in likely if _NETWORK.search(name)] or likely
    if asked is not None:
        likely = [asked] if asked in names else [n for n in names if n.endswith(f"/{asked}")]
        if len(likely) != 1:
            raise GraphFileError(f"the archive has no one member {asked!r}; it has {listed(data)}")
    if len(likely) != 1:
        cause = f"the archive holds {counted(len(likely), 'data file')}, not one"
        advice = ({"member": name} for name in likely[:ADVISED])
        raise GraphFileError(f"{cause}: {listed(likely)}" if likely else cause, None, *advice)
    chosen, folder = likely[0], likely[0].rpartition("/")[0]
    beside = [n for n in data if _VERTICES.search(n) and n.rpartition("/")[0] == folder]
    beside = [name for name in beside if name != chosen]
    # may_nodes.csv goes with may_edges.csv, and june_nodes.csv with another network.
    own = [name for name in beside if _PART.sub("", name) == _PART.sub("", chosen)]
    if len(beside := own or beside) > 1 and asked is None:
        cause = f"any of {listed(beside)} could list the vertices: keep one, or read only the edges"
        raise GraphFileError(cause, None, {"member": chosen})
    if sum(not name.endswith("/") for name in names) > 1:
        reading.note(f"read {chosen!r} from the archive")
    return chosen, beside[0] if len(beside) == 1 else None


def _data(names: Collection[str]) -> list[str]:
    data = [name for name in names if not _NO_DATA.search(name)]
    if any(name.rpartition("/")[2].startswith("out.") for name in data):
        data = [name for name in data if not _KONECT.search(name)]
    return [name for name in data if not _PACKAGING.search(name)] or data
