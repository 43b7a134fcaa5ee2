"""The four numeric types: their precision, promotion and canonical forms."""

import decimal
import math
import struct
from collections.abc import Sequence
from decimal import Decimal
from typing import TypeAlias

import numpy as np

from workbench.languages.xquery.values.types import Atomic, Float

Number: TypeAlias = int | Decimal | float

# Numbers stop here, so that no single operation takes long enough to hold up Stop.
MAX_DIGITS = 4000
EXACT = decimal.Context(prec=MAX_DIGITS, Emax=MAX_DIGITS, Emin=-MAX_DIGITS)
QUOTIENT_DIGITS = 18


def is_nan(value: Atomic) -> bool:
    return isinstance(value, float) and value != value


def to_double(number: Number) -> float:
    try:
        return float(number)
    except OverflowError:
        return math.inf if number > 0 else -math.inf


def to_single(number: Number) -> Float:
    double = to_double(number)
    try:
        return Float(struct.unpack("f", struct.pack("f", double))[0])
    except OverflowError:
        return Float(math.copysign(math.inf, double))


def promote(numbers: Sequence[Number]) -> Sequence[Atomic]:
    """The numbers as doubles if one is a double, or else as floats if one is a float."""
    classes = set(map(type, numbers))
    if len(classes) > 1 and float in classes:
        return [to_double(number) for number in numbers]
    if len(classes) > 1 and Float in classes:
        return [to_single(number) for number in numbers]
    return numbers


def divide(dividend: int | Decimal, divisor: int | Decimal) -> Decimal:
    """The quotient to 18 decimal places, or to 18 digits if it is below 1."""
    whole_digits = decimal.Context(prec=2, rounding=decimal.ROUND_DOWN).divide(dividend, divisor).adjusted() + 1
    return EXACT.plus(decimal.Context(prec=QUOTIENT_DIGITS + max(whole_digits, 0)).divide(dividend, divisor))


def shortest_decimal(number: float) -> Decimal:
    """The decimal with the fewest digits that reads back as this finite float or double."""
    return Decimal(np.format_float_scientific(np.float32(number)) if type(number) is Float else repr(number))


def format_decimal(number: Decimal) -> str:
    if not number:
        return "0"
    text = format(number, "f")
    return text.rstrip("0").rstrip(".") if "." in text else text


def format_floating(number: float) -> str:
    if math.isnan(number):
        return "NaN"
    sign = "-" if math.copysign(1, number) < 0 else ""
    if math.isinf(number):
        return f"{sign}INF"
    if not number:
        return f"{sign}0"
    shortest = shortest_decimal(number)
    if -6 <= shortest.adjusted() < 6:
        return format_decimal(shortest)
    digits = "".join(map(str, shortest.as_tuple().digits)).rstrip("0")
    return f"{sign}{digits[0]}.{digits[1:] or 0}E{shortest.adjusted()}"
