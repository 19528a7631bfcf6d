"""Tables by name, each of which changes keys of a table that they have in common."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Annotated, Any, TypeVar

from pydantic import BeforeValidator

from fishsim.engine.parameters import Parameters, join, plain, resolve
from fishsim.engine.settings import changed, leaves
from fishsim.engine.streams import Streams
from fishsim.engine.varying import is_varying_table
from fishsim.errors import InputError

T = TypeVar("T")
Table = dict[str, Any]
Layers = Sequence[tuple[str, Any]]
"""Tables that changed one another, each with its key: the latest first, and the base last."""


def named_tables(given: Any) -> dict[str, Table]:
    if not isinstance(given, Mapping):
        raise InputError("must be a table with a table under each name.")
    tables = {}
    for name, entry in given.items():
        if isinstance(entry, Mapping | Parameters):
            tables[str(name)] = changed({}, plain(entry, complete=False))
        elif entry is not None and entry != "":
            raise InputError(f"must be a table of keys, not {entry!r}.", str(name))
    return tables


def _nested(given: Any) -> Any:
    return changed({}, given) if isinstance(given, Mapping) else given


NamedTables = Annotated[dict[str, Table], BeforeValidator(named_tables)]
Changes = Annotated[Table, BeforeValidator(_nested)]
"""New values by key. Dotted keys become nested tables."""


def overrides(own: Mapping[str, Any], key: str) -> bool:
    """Whether a table sets `key`, or replaces a table that holds it."""
    return any(f"{key}.".startswith(f"{leaf.removesuffix('.kind')}.") for leaf, _ in leaves(own))


def resolve_layered(node: T, streams: Streams, layers: Layers, path: str = "") -> T:
    """`resolve`, with each value drawn under the key that set it, so once for all its heirs."""
    setting = [(key, own) for key, own in layers[:-1] if own is not None]
    if setting and all(isinstance(own, dict) and not is_varying_table(own) for _, own in setting):
        tree: Any = node
        if isinstance(node, dict | Parameters):
            parts = {
                name: resolve_layered(
                    item,
                    streams,
                    [*((key, own.get(name)) for key, own in setting), layers[-1]],
                    join(path, name),
                )
                for name, item in (tree if isinstance(node, dict) else vars(node)).items()
            }
            return tree | parts if isinstance(node, dict) else tree.model_copy(update=parts)
    key = [*setting, layers[-1]][0][0]
    return resolve(node, streams, join(key, path) if path else key)
