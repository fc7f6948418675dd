"""Hydra's answers, kept on disk. Composing an experiment takes a tenth of a second, and a plan asks for hundreds."""

import contextlib
import json
import shutil
import time
from collections.abc import Callable
from functools import cached_property
from pathlib import Path
from typing import Any

import hydra
import omegaconf

from respike.configuration import composition
from respike.system.cache import digest
from respike.system.files import cache_folder

_STALE_AFTER = 7 * 24 * 3600  # seconds


class Composer:
    """Answers as `composition` does. An edit to any config file discards every kept answer."""

    def __init__(self, config_dir: Path | None) -> None:
        self._config_dir = config_dir

    def resolve(self, overrides: composition.Overrides) -> dict[str, Any]:
        return self._answer(composition.resolve, overrides)

    def valid_keys(self, overrides: composition.Overrides) -> list[str]:
        return self._answer(composition.valid_keys, overrides)

    def _answer(
        self, ask: Callable[[composition.Overrides, Path | None], Any], overrides: composition.Overrides
    ) -> Any:
        if (question := composition.self_contained(overrides)) is None:
            return ask(overrides, self._config_dir)
        file = self._folder / f"{digest(ask.__name__, question)[:32]}.json"
        with contextlib.suppress(OSError, ValueError):  # a file that was cut short is no JSON
            return json.loads(file.read_bytes())
        answer = ask(overrides, self._config_dir)
        with contextlib.suppress(OSError, TypeError):
            if json.loads(text := json.dumps(answer)) == answer:  # not so if a key is a number
                self._prepare()
                file.write_text(text, encoding="utf-8")
        return answer

    @cached_property
    def _folder(self) -> Path:
        files = [*sorted(Path(__file__).parent.glob("*.py")), *sorted(composition.CONF.rglob("*.yaml"))]
        catalogue = {composition.CONF / "paper", composition.CONF / "claims"}
        contents = [(file, file.read_bytes()) for file in files if catalogue.isdisjoint(file.parents)]
        return cache_folder() / "configs" / digest(hydra.__version__, omegaconf.__version__, contents)[:16]

    def _prepare(self) -> None:
        if not self._folder.is_dir():
            self._folder.mkdir(parents=True, exist_ok=True)
            for other in self._folder.parent.iterdir():
                if time.time() - other.stat().st_mtime > _STALE_AFTER:
                    shutil.rmtree(other, ignore_errors=True)
