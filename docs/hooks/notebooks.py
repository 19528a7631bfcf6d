"""Offers each lesson as a notebook, made from the lesson's Markdown."""

import re
from typing import Any

import jupytext
from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files
from mkdocs.structure.pages import Page

LESSON = re.compile(r"lessons/\d.*\.md")
OUTPUT = re.compile(r"^```text\n.*?^```\n+|^!\[[^\n]*\n+", re.MULTILINE | re.DOTALL)
KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}


def notebook_text(markdown: str) -> str:
    """Without the page's output and figures, which the cells make, or its links to other pages."""
    alone = re.sub(r"\[([^\]\[]+)\]\([^)]+\.md[^)]*\)", r"\1", OUTPUT.sub("", markdown))
    notebook = jupytext.reads(alone, fmt="md")
    notebook.metadata = {"kernelspec": KERNEL}
    return jupytext.writes(notebook, fmt="ipynb")


def on_files(files: Files, config: MkDocsConfig) -> Files:
    for lesson in [file for file in files if LESSON.fullmatch(file.src_uri)]:
        content = notebook_text(lesson.content_string)
        files.append(File.generated(config, f"lessons/{lesson.name}.ipynb", content=content))
    return files


def on_page_markdown(markdown: str, page: Page, **_: Any) -> str:
    if not LESSON.fullmatch(page.file.src_uri):
        return markdown
    title, _, body = markdown.partition("\n")
    name = f"{page.file.name}.ipynb"
    return f'{title}\n\n[Download this lesson as a notebook]({name}){{download="{name}"}}\n{body}'
