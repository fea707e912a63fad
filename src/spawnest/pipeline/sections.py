"""The base types from which the sections of a project's settings are built."""

from typing import Annotated, Any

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

    def read_options(self) -> ReadOptions:
        sheets = sheet_names(self.sheet)
        return ReadOptions(self.columns, tuple(self.where), sheets, wording=Wording.SETTINGS)
