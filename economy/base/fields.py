from typing import TYPE_CHECKING, Any

from django.core.exceptions import ValidationError
from django.db import models

from economy.base.errors import InvalidInput
from economy.base.parsing import parse_int

if TYPE_CHECKING:
    _IntField = models.Field[Any, int]
else:
    _IntField = models.Field


class UInt64Field(_IntField):
    """An id that Steam may choose from the whole unsigned 64-bit range, which bigint halves."""

    empty_strings_allowed = False

    def db_type(self, connection: Any) -> str:
        return "numeric(20)"

    def get_prep_value(self, value: Any) -> int | None:
        return None if value is None else int(value)

    def to_python(self, value: Any) -> int | None:
        if value is None:
            return None
        try:
            return parse_int(value, self.name)
        except InvalidInput as refusal:
            raise ValidationError(str(refusal), code="invalid") from None
