"""XQuery's standard function library, one file for each family of functions."""

# Importing a family registers its functions.
from workbench.languages.xquery.functions import (  # noqa: F401
    aggregates,
    constructors,
    dates,
    diagnostics,
    documents,
    equality,
    focus,
    nodes,
    numbers,
    qnames,
    regexes,
    sequences,
    strings,
    uris,
)
from workbench.languages.xquery.functions.context import Context
from workbench.languages.xquery.functions.registry import FUNCTIONS, Function
from workbench.languages.xquery.values.names import QName

__all__ = ["Context", "Function", "arities", "function_names", "lookup"]


def lookup(uri: str, local: str, arity: int) -> Function | None:
    forms = FUNCTIONS.get(QName(uri, local), {})
    if arity in forms or not forms:
        return forms.get(arity)
    longest = forms[max(forms)]
    return longest.with_arity(arity) if longest.variadic and arity > longest.arity else None


def arities(uri: str, local: str) -> str | None:
    """How many arguments a function takes, as in "2 or 3 arguments"; None if there is no such function."""
    forms = FUNCTIONS.get(QName(uri, local))
    if not forms:
        return None
    *fewer, most = sorted(forms)
    if forms[most].variadic:
        return f"{most} or more arguments"
    if fewer:
        return f"{', '.join(map(str, fewer))} or {most} arguments"
    return {0: "no arguments", 1: "1 argument"}.get(most, f"{most} arguments")


def function_names() -> list[str]:
    """Every function's name, with its usual prefix if it needs one."""
    return sorted(map(str, FUNCTIONS))
