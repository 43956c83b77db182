"""What burstline raises, and what it warns of."""

from __future__ import annotations

import dataclasses
import json
from collections.abc import Iterable, Mapping
from typing import Any

__all__ = ["BurstlineWarning", "InputError", "Place"]


@dataclasses.dataclass(frozen=True)
class Place:
    """Where in the input an error lies. What is not known is `None`.

    A `byte` is counted from 0, and the others from 1.
    """

    file: str | None = None
    line: int | None = None
    row: int | None = None
    byte: int | None = None
    column: int | None = None
    component: int | None = None


class InputError(ValueError):
    """A source or an option is wrong. The message gives the place, the cause and the remedy."""

    cause: str
    """Why, such as `"ambiguous"`, `"unreadable"`, `"missing"` or `"bad_option"`."""
    data: dict[str, Any]
    """The figures of the cause, such as the `limit` of `"too_large"`."""
    place: Place
    """Where in the input."""
    option: str | None
    """The keyword that is at fault, or that would put things right."""
    choices: list[str]
    """The values to choose from for `option`, where they can be listed."""

    def __init__(
        self,
        *message: object,
        cause: str = "other",
        data: Mapping[str, Any] | None = None,
        place: Place | None = None,
        option: str | None = None,
        choices: Iterable[str] = (),
    ) -> None:
        super().__init__(*message)
        self.cause, self.data, self.place = cause, dict(data or {}), place or Place()
        self.option, self.choices = option, list(choices)

    @classmethod
    def _from_json(cls, text: str) -> InputError:
        """The error that the native module describes."""
        return cls._from_fields(json.loads(text))

    @classmethod
    def _from_fields(cls, fields: Mapping[str, Any]) -> InputError:
        option = fields["option"]
        return cls(
            fields["message"],
            cause=fields["cause"],
            data=fields["data"],
            place=Place(**fields["place"]),
            option={"read_as": "as_", "from": "from_"}.get(option, option),
            choices=fields["choices"],
        )


class BurstlineWarning(UserWarning):
    """A reason to doubt an answer. Its text starts with its code."""

    data: dict[str, Any]
    """The figures of the message. `reason` tells apart the warnings that share a code."""

    def __init__(self, *message: object, data: Mapping[str, Any] | None = None) -> None:
        super().__init__(*message)
        self.data = dict(data or {})

    @property
    def code(self) -> str:
        """What it is about, such as `beyond_data`."""
        return str(self).partition(":")[0]
