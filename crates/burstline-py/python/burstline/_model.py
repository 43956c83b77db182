"""Traffic as a sum of independent components."""

from __future__ import annotations

import html
import json
import os
from collections.abc import Iterable, Mapping
from typing import Any

from ._native import Model as NativeModel
from .errors import InputError

FORMAT = 1


class Model:
    """Traffic as a sum of independent components, each with the fields of the model file.

    >>> noise = Model([{"type": "fgn", "hurst": 0.8, "variance": 1e6}], slot=0.01, unit="bytes")
    >>> noise.hurst
    0.8
    """

    _native: NativeModel

    def __init__(
        self, components: Iterable[Mapping[str, Any]], *, slot: float = 1.0, unit: str = "units"
    ) -> None:
        fields = {"format": FORMAT, "slot": slot, "unit": unit, "components": components}
        self._native = _checked(fields)

    @classmethod
    def from_dict(cls, fields: Mapping[str, Any]) -> Model:
        """The model whose file holds these fields."""
        return cls._of(_checked(fields))

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Model:
        """Reads a model file."""
        return cls._of(NativeModel.load(os.path.expanduser(path)))

    @classmethod
    def _of(cls, native: NativeModel) -> Model:
        model = cls.__new__(cls)
        model._native = native
        return model

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes a model file, whole or not at all."""
        self._native.save(os.path.expanduser(path))

    def to_dict(self) -> dict[str, Any]:
        """The fields of its file."""
        return dict(json.loads(self._native.to_json()))

    def copies(self, copies: float) -> Model:
        """The sum of so many independent copies. Only on/off sources need a whole number."""
        return self._of(self._native.copies(copies))

    @property
    def format(self) -> int:
        """The version of its file."""
        return int(self.to_dict()["format"])

    @property
    def slot(self) -> float:
        """The length of a slot, in seconds."""
        return float(self.to_dict()["slot"])

    @property
    def unit(self) -> str:
        """What the amounts count."""
        return str(self.to_dict()["unit"])

    @property
    def components(self) -> list[dict[str, Any]]:
        """The fields of each component."""
        return list(self.to_dict()["components"])

    @property
    def mean_rate(self) -> float:
        """The mean amount per second."""
        return self._native.mean_rate()

    @property
    def hurst(self) -> float | None:
        """The largest of the components' Hurst parameters, or `None` for a constant."""
        return self._native.hurst()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Model) and self.to_dict() == other.to_dict()

    def __hash__(self) -> int:
        return hash((self.slot, self.unit, self.mean_rate))

    def __getstate__(self) -> str:
        return self._native.to_json()

    def __setstate__(self, text: str) -> None:
        self._native = NativeModel(text)

    def __repr__(self) -> str:
        return f"Model({self.components!r}, slot={self.slot!r}, unit={self.unit!r})"

    def _repr_html_(self) -> str:
        def row(component: dict[str, Any]) -> str:
            kind = component.pop("type")
            fields = ", ".join(f"{name} = {value}" for name, value in component.items())
            return f"<tr><th>{kind}</th><td>{fields}</td></tr>"

        caption = html.escape(f"A model in {self.unit}, with slots of {self.slot:g} s")
        return f"<table><caption>{caption}</caption>{''.join(map(row, self.components))}</table>"


# Pickles name the class by its public place.
Model.__module__ = "burstline"


def _checked(fields: Mapping[str, Any]) -> NativeModel:
    def plain(value: Any) -> Any:
        if hasattr(value, "tolist"):
            return value.tolist()
        return dict(value) if isinstance(value, Mapping) else list(value)

    try:
        text = json.dumps(fields, default=plain, allow_nan=False, indent=1)
    except (TypeError, ValueError) as error:
        raise InputError(
            f"a model holds only finite numbers, text and lists: {error}", cause="bad_model"
        ) from None
    return NativeModel(text)
