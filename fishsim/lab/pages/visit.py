"""What every page begins with: its address, and the scenario that the address names."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

from fishsim.api.scenario import Scenario
from fishsim.errors import FishsimError, InputError
from fishsim.files.scenario_files import shipped_scenarios
from fishsim.lab.fields import Choice, Groups
from fishsim.lab.pages.address import Address
from fishsim.lab.pages.uploads import read_upload
from fishsim.lab.workbench.bench import Bench, prepare, shipped
from fishsim.lab.workbench.titles import scenario_title, variant_title

FIRST_SCENARIO = "mohn-cod"
OWN_FILE = "file:"
"""Begins the name of a scenario that the visitor's browser holds, and sends with each request."""
CHOSEN_SCENARIO = ("scenario", "variant")


@dataclass(frozen=True)
class Upload:
    name: str
    content: bytes


class RefusedFile(FishsimError):
    """The visitor keeps the page as it was."""


class Visit:
    def __init__(self, query: str, upload: Upload | None = None) -> None:
        self.address, self._upload = Address(query), upload
        self.picker: list[Choice] = []

    def choose_scenario(self, options: Mapping[str, str], first: str) -> str:
        """From `options`, or the visitor's own file."""
        asked, options = self.address.take("scenario") or first, dict(options)
        if asked.startswith(OWN_FILE) and self._upload:
            options[asked] = f"{self._upload.name} (your file)"
        elif asked.startswith(OWN_FILE):
            self.address.remark(
                "This address is for a file that was loaded in another tab. "
                "Load that file here too."
            )
        elif asked in shipped_scenarios():
            options.setdefault(asked, scenario_title(asked))
        elif asked not in options:
            self.address.remark(f"There is no scenario '{asked}'.")
        self.address.kept["scenario"] = chosen = asked if asked in options else first
        self.picker = [Choice("scenario", "Scenario", "", chosen, options)]
        return chosen

    @cached_property
    def bench(self) -> Bench:
        if not self.picker:
            self.choose_scenario(titles(shipped_scenarios()), FIRST_SCENARIO)
        name = self.address.kept["scenario"]
        if not name.startswith(OWN_FILE) or self._upload is None:
            return self._prepared(name)
        try:
            return self._prepared(self._upload)
        except Exception as error:
            # Whatever a file holds, its visitor gets a message.
            known, file = isinstance(error, FishsimError), self._upload.name
            text = str(error) if known else f"cannot be used ({type(error).__name__}: {error})"
            raise RefusedFile(
                (text if text.startswith(file) else f"{file}: {text}")[:600]
            ) from None

    @property
    def described(self) -> bool:
        """A challenge tells its own story."""
        return "bench" in vars(self)

    def form(self, groups: Groups) -> Form:
        return Form(groups, self.address.answers(groups))

    def _prepared(self, source: str | Upload) -> Bench:
        scenario, variant = _loaded(source), None
        if scenario.variants:
            named = {
                name: variant_title(source, name) if isinstance(source, str) else name
                for name in scenario.variants
            }
            variant = self.address.choice(
                Choice("variant", "Variant", "", next(iter(named)), named)
            )
            self.picker.append(Choice("variant", "Variant", "", variant, named))
        return _bench(source, variant)


@dataclass(frozen=True)
class Form:
    groups: Groups
    answers: dict[str, Any]
    """The values that the address gives to some of the controls."""

    def value(self, key: str) -> Any:
        for control in (one for group in self.groups.values() for one in group):
            if control.key == key:
                return self.answers.get(key, control.value)
        raise InputError("is not on this page.", key)


def titles(names: Iterable[str]) -> dict[str, str]:
    return {name: scenario_title(name) for name in names}


@lru_cache(maxsize=32)
def _loaded(source: str | Upload) -> Scenario:
    return shipped(source) if isinstance(source, str) else read_upload(source.name, source.content)


@lru_cache(maxsize=32)
def _bench(source: str | Upload, variant: str | None) -> Bench:
    return prepare(_loaded(source), variant)
