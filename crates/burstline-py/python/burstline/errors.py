"""What burstline raises, and what it warns of."""

__all__ = ["BurstlineWarning", "InputError"]


class InputError(ValueError):
    """A source or an option is wrong. The message gives the place, the cause and the remedy."""


class BurstlineWarning(UserWarning):
    """A reason to doubt an answer. Its text starts with its code."""

    @property
    def code(self) -> str:
        """What it is about, such as `beyond_data`."""
        return str(self).partition(":")[0]
