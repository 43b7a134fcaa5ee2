"""Arithmetic on numbers, durations, dates and times."""

import decimal
import math
import operator
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from typing import Any

from workbench.base.errors import QueryError
from workbench.languages.xquery.values import temporal, types
from workbench.languages.xquery.values.casting import cast
from workbench.languages.xquery.values.items import describe
from workbench.languages.xquery.values.numbers import (
    EXACT,
    MAX_DIGITS,
    Number,
    divide,
    is_nan,
    promote,
    shortest_decimal,
    to_single,
)
from workbench.languages.xquery.values.types import Atomic, Float, UntypedAtomic, is_numeric, type_of

_MAX_BITS = int(MAX_DIGITS * math.log2(10))
_DURATIONS = (types.YEAR_MONTH_DURATION, types.DAY_TIME_DURATION)
_STEPS = {types.DATE_TIME: _DURATIONS, types.DATE: _DURATIONS, types.TIME: (types.DAY_TIME_DURATION,)}


def _multiply_integers(left: int, right: int) -> int:
    if left.bit_length() + right.bit_length() > _MAX_BITS:
        raise OverflowError
    return left * right


def _truncated_quotient(left: int, right: int) -> int:
    return left // right if (left < 0) == (right < 0) else -(-left // right)


def _divide_doubles(left: float, right: float) -> float:
    if right:
        return left / right
    return left * math.copysign(math.inf, right)


def _whole_quotient_of_doubles(left: float, right: float) -> int:
    quotient = left / right
    if not math.isfinite(quotient):
        raise QueryError("FOAR0002", "The result of idiv is not a finite number.")
    return int(to_single(quotient) if type(left) is Float else quotient)


_Operations = dict[str, Callable[[Any, Any], Any]]
_ON_INTEGERS: _Operations = {
    "+": operator.add,
    "-": operator.sub,
    "*": _multiply_integers,
    "div": divide,
    "idiv": _truncated_quotient,
    "mod": lambda left, right: left - right * _truncated_quotient(left, right),
}
_ON_DECIMALS: _Operations = {
    "+": EXACT.add,
    "-": EXACT.subtract,
    "*": EXACT.multiply,
    "div": divide,
    "idiv": lambda left, right: int(EXACT.divide_int(left, right)),
    "mod": EXACT.remainder,
}
_ON_DOUBLES: _Operations = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "div": _divide_doubles,
    "idiv": _whole_quotient_of_doubles,
    "mod": lambda left, right: math.fmod(left, right) if right and not math.isinf(left) else math.nan,
}


def calculate(symbol: str, left: Atomic, right: Atomic) -> Atomic:
    """`symbol` is +, -, *, div, idiv or mod."""
    try:
        if type(left) is int and type(right) is int:
            return _ON_INTEGERS[symbol](left, right)
        left, right = _operand(left), _operand(right)
        if is_numeric(left) and is_numeric(right):
            return _on_numbers(symbol, left, right)
        return _on_time(symbol, left, right)
    except ArithmeticError as error:
        if isinstance(error, (ZeroDivisionError, decimal.InvalidOperation)) and (not is_numeric(right) or not right):
            raise QueryError("FOAR0001", "Cannot divide by zero.") from None
        raise QueryError("FOAR0002", f"The result is too large: a number may have {MAX_DIGITS:,} digits.") from None


def unary(sign: str, value: Atomic) -> Atomic:
    number = _operand(value)
    if not is_numeric(number):
        raise QueryError("XPTY0004", f"Expected a number after the sign {sign}, but found {describe(value)}.")
    if isinstance(number, Decimal):
        return EXACT.minus(number) if sign == "-" else number
    result = -number if sign == "-" else +number
    return Float(result) if type(number) is Float else result


def _operand(value: Atomic) -> Atomic:
    return cast(value, types.DOUBLE) if type(value) is UntypedAtomic else value


def _on_numbers(symbol: str, left: Number, right: Number) -> Atomic:
    if isinstance(left, float) or isinstance(right, float):
        left, right = promote((left, right))
        result = _ON_DOUBLES[symbol](left, right)
        return to_single(result) if type(left) is Float and symbol != "idiv" else result
    operations = _ON_INTEGERS if isinstance(left, int) and isinstance(right, int) else _ON_DECIMALS
    return operations[symbol](left, right)


def _on_time(symbol: str, left: Atomic, right: Atomic) -> Atomic:
    first, second = type_of(left), type_of(right)
    sign = -1 if symbol == "-" else 1
    match symbol:
        case "+" | "-" if first is second and first in _DURATIONS:
            return temporal.with_length(first, temporal.length(left) + sign * temporal.length(right))
        case "+" | "-" if second in _STEPS.get(first, ()):
            return temporal.add(left, right, sign)
        case "+" if first in _STEPS.get(second, ()):
            return temporal.add(right, left, sign)
        case "-" if first is second and first in _STEPS:
            return temporal.with_length(types.DAY_TIME_DURATION, temporal.instant(left) - temporal.instant(right))
        case "div" if first is second and first in _DURATIONS:
            return divide(temporal.length(left), temporal.length(right))
        case "*" | "div" if first in _DURATIONS and is_numeric(right):
            return _scale(left, symbol, right)
        case "*" if second in _DURATIONS and is_numeric(left):
            return _scale(right, symbol, left)
    raise QueryError("XPTY0004", f"Cannot use {symbol} on {describe(left)} and {describe(right)}.")


def _scale(duration: Atomic, symbol: str, number: Number) -> Atomic:
    if is_nan(number):
        raise QueryError("FOCA0005", "A duration cannot be multiplied or divided by NaN.")
    infinite = isinstance(number, float) and math.isinf(number)
    if infinite if symbol == "*" else not number:
        raise QueryError("FODT0002", "The duration would be endless.")
    if infinite:
        return temporal.with_length(type_of(duration), 0)
    factor = Fraction(shortest_decimal(number) if isinstance(number, float) else number)
    return temporal.with_length(
        type_of(duration), temporal.length(duration) * (factor if symbol == "*" else 1 / factor)
    )
