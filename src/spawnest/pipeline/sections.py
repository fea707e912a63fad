"""The base types from which the sections of a project's settings are built."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any, ClassVar

from pydantic import (
    BaseModel,
    ConfigDict,
    Field,
    ValidationError,
    ValidatorFunctionWrapHandler,
    WrapValidator,
)

from spawnest.data.limits import (
    Quantity,
)
from spawnest.reading.mapping.loading import mapping_of, with_mapping
from spawnest.reading.options import ReadOptions, sheet_names
from spawnest.reading.wording import Wording


def within(quantity: Quantity, strict: bool = True) -> Any:  # noqa: ANN401
    """Return a pydantic field with the limits of `quantity`."""
    if quantity.excludes_low:
        return Field(gt=quantity.low, le=quantity.high, strict=strict)
    return Field(ge=quantity.low, le=quantity.high, strict=strict)


def _names_of_sheets(value: object, handler: ValidatorFunctionWrapHandler) -> object:
    try:
        return handler(value)
    except ValidationError:
        raise ValueError(f"sheet is {value!r}. Give a name, or a list of names.") from None


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, coerce_numbers_to_str=True)


class TableFile(Section):
    """A file with a table, and the options for reading it."""

    file: str
    columns: dict[str, str] = {}
    where: list[str] = []
    sheet: Annotated[str | list[str] | None, WrapValidator(_names_of_sheets)] = None
    mapping: str | None = None

    _is_of_surveys: ClassVar[bool] = False

    def own_options(self) -> ReadOptions:
        """Return what the entry itself says. It overrides the file's mapping."""
        sheets, mapping = sheet_names(self.sheet), self.mapping or ""
        return ReadOptions(
            self.columns, tuple(self.where), sheets, mapping=mapping, wording=Wording.SETTINGS
        )

    def mapping_file(self) -> Path | None:
        return mapping_of(Path(self.file), self.mapping or "")

    def paths(self) -> list[str]:
        """Return the file and its mapping."""
        return [self.file, *map(str, filter(None, [self.mapping_file()]))]

    def read_options(self) -> ReadOptions:
        """Return how to read the file. Without a mapping, it is read as it always was."""
        if (path := self.mapping_file()) is None:
            return replace(self.own_options(), as_before=True)
        return with_mapping(
            replace(self.own_options(), mapping=str(path)), None, self._is_of_surveys
        )
