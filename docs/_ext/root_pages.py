"""Bring the files of the repository's root into the site, and keep relative links working.

Links are written as the repository needs them. Here they are turned to where the site has things.
"""

import os
import re
from pathlib import Path

from sphinx.application import Sphinx

DOCS = Path(__file__).resolve().parents[1]
ROOT = DOCS.parent
EXAMPLES = ROOT / "examples"
# Each of these pages begins with the text of that file.
INCLUDED = {
    "index": ROOT / "README.md",
    "project/changelog": ROOT / "CHANGELOG.md",
    "project/contributing": ROOT / "CONTRIBUTING.md",
    "project/license": ROOT / "LICENSE",
}
# A block of code, which has no links, or else a link that has a path and no scheme.
_LINK = re.compile(
    r"(?ms:^```.*?^```)|\[(?P<text>[^\[\]]*)\]\((?P<path>[^\s():#]+)(?P<anchor>#[^\s()]*)?\)"
)


def write_empty_pages(app: Sphinx) -> None:
    """Sphinx reads only the pages that exist as files."""
    for page in INCLUDED:
        if not (path := DOCS / f"{page}.md").exists():
            path.parent.mkdir(exist_ok=True)
            path.touch()


def include_and_relink(app: Sphinx, page: str, source: list[str]) -> None:
    if (path := DOCS / f"{page}.md").exists():
        source[0] = _relinked(source[0], path.parent, path.parent)
    if file := INCLUDED.get(page):
        app.env.note_dependency(file)
        text = file.read_text("utf-8")
        if file.suffix != ".md":
            text = f"# Licence\n\n```text\n{text}\n```\n"
        source[0] = f"{_relinked(text, ROOT, path.parent)}\n{source[0]}"


def _relinked(text: str, written_in: Path, shown_in: Path) -> str:
    def relink(link: re.Match[str]) -> str:
        if link["path"] is None:  # the blank line that ends a doctest is not for the reader
            return link[0].replace("\n\n```", "\n```")
        target = _in_site((written_in / link["path"]).resolve())
        if target.is_dir():  # a site cannot show a folder
            return link["text"]
        path = Path(os.path.relpath(target, shown_in)).as_posix()
        return f"[{link['text']}]({path}{link['anchor'] or ''})"

    return _LINK.sub(relink, text)


def _in_site(path: Path) -> Path:
    """The page that shows a file of the repository, or else the file itself."""
    if path == EXAMPLES:
        return DOCS / "gallery" / "index.rst"
    if path.parent == EXAMPLES and path.suffix == ".py":
        return DOCS / "gallery" / f"{path.stem}.rst"
    return next((DOCS / f"{page}.md" for page, file in INCLUDED.items() if file == path), path)


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("builder-inited", write_empty_pages)
    app.connect("source-read", include_and_relink)
    return {"parallel_read_safe": True}
