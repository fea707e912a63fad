"""The words for a reading option, in the place where the user can give it.

A message is built from these parts, so that it never names an option that the user does not have.
"""

from enum import Enum, auto


class Wording(Enum):
    OPTIONS = auto()
    """The user has the options of a command, or the keywords that match them."""
    SETTINGS = auto()
    """The file has an entry in a project's configuration."""
    NO_CHOICE = auto()
    """The user can only change the file."""

    def _one(self, option: str, setting: str) -> str:
        return {Wording.OPTIONS: option, Wording.SETTINGS: setting}.get(self, "")

    def named(self, option: str) -> str:
        """Return the name of "column", "where" or "sheet"."""
        return self._one(f"--{option}", f"`{'columns' if option == 'column' else option}`")

    def column(self, role: str, header: str = "NAME") -> str:
        return self._one(
            f"--column {role}={header}", f"`columns: {{{role}: {header or repr('')}}}`"
        )

    def where(self, condition: str = "NAME=VALUE") -> str:
        return self._one(f"--where {condition}", f"`where: [{condition}]`")

    def sheet(self) -> str:
        return self._one("--sheet NAME", "`sheet: NAME`")


def choose_with(option: str) -> str:
    """Return the advice for several candidates. `option` is blank if the user has none."""
    return f"Choose with {option}." if option else "Keep only one."


def or_with(action: str, option: str) -> str:
    """Return the end of a sentence, such as ", or name it with --column year=NAME."."""
    return f", or {action} with {option}." if option else "."
