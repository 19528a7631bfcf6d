"""Makes README.md the site's home page, and mends the links that lead out of docs/."""

import posixpath
import re
from pathlib import Path
from typing import Any

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files
from mkdocs.structure.pages import Page

LINK = re.compile(r"\[([^\]\[]*)\]\((?!\w+:)([^)#]+)(#[^)]*)?\)")


def on_files(files: Files, config: MkDocsConfig) -> Files:
    readme = (Path(config.docs_dir).parent / "README.md").read_text(encoding="utf-8")
    files.append(File.generated(config, "index.md", content=readme))
    return files


def on_page_markdown(markdown: str, page: Page, **_: Any) -> str:
    here = posixpath.dirname(page.file.src_uri) or "."
    written_in = "." if page.file.src_uri == "index.md" else f"docs/{here}"

    def mend(link: re.Match[str]) -> str:
        text, written, anchor = link.groups("")
        target = posixpath.normpath(f"{written_in}/{written}")
        target = "docs/index.md" if target == "README.md" else target
        if not target.startswith("docs/"):
            return text  # The site holds no copy of the source code.
        return f"[{text}]({posixpath.relpath(target.removeprefix('docs/'), here)}{anchor})"

    # Every second piece is a block of code, where brackets are not links.
    pieces = re.split(r"(^```.*?^```)", markdown, flags=re.MULTILINE | re.DOTALL)
    pieces[::2] = [LINK.sub(mend, prose) for prose in pieces[::2]]
    return "".join(pieces)
