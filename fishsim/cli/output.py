"""Printing. Results go to standard output; remarks go to standard error."""

from __future__ import annotations

import shutil
import sys
import textwrap
from collections.abc import Collection, Iterable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas as pd

_WIDTH_IN_A_PIPE = 160


def print_table(
    frame: pd.DataFrame, left: Collection[int] | None = (0,), ruled: bool = False
) -> None:
    """`left` lists the columns that are aligned left; None means all."""
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    table = Table(
        box=box.HORIZONTALS if ruled else box.SIMPLE_HEAD,
        show_lines=ruled,
        show_edge=False,
        pad_edge=False,
    )
    for position, name in enumerate(frame.columns):
        words = left is None or position in left
        cells = frame.iloc[:, position].astype(str)
        # Long headings wrap above their numbers; no cell is ever cut short.
        width = max(
            cells.str.len().max() if len(cells) else 0, 10 if len(frame.columns) > 5 else 30
        )
        heading = "\n".join(textwrap.wrap(str(name), width, break_long_words=False))
        table.add_column(Text(heading), justify="left" if words else "right", overflow="fold")
    for row in frame.itertuples(index=False):
        table.add_row(*(Text(str(cell)) for cell in row))
    Console(width=None if sys.stdout.isatty() else _WIDTH_IN_A_PIPE).print(table)


def print_findings(sentences: Iterable[str]) -> None:
    for sentence in sentences:
        print(
            textwrap.fill(
                sentence, min(shutil.get_terminal_size().columns, 100), subsequent_indent="  "
            )
        )


def remark(text: str) -> None:
    sys.stdout.flush()
    print(text, file=sys.stderr)
