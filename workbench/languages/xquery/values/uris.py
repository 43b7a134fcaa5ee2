"""Resolving a relative URI by RFC 3986. `urljoin` skips the schemes that it does not know, and drops empty parts."""

import re

_PARTS = re.compile(r"([^:/?#]+:)?(//[^/?#]*)?([^?#]*)(\?[^#]*)?(#.*)?", re.DOTALL)


def resolve(relative: str, base: str) -> str:
    scheme, authority, path, query, fragment = _split(relative)
    if scheme:
        return relative
    scheme, base_authority, base_path, base_query, _ = _split(base)
    if not (authority or path):
        return scheme + base_authority + base_path + (query or base_query) + fragment
    if not authority and not path.startswith("/"):
        path = (base_path[: base_path.rfind("/") + 1] or "/" * bool(base_authority)) + path
    return scheme + (authority or base_authority) + _without_dots(path) + query + fragment


def _split(uri: str) -> tuple[str, ...]:
    """The five parts, each with its delimiter."""
    parts = _PARTS.fullmatch(uri)
    assert parts
    return parts.groups("")


def _without_dots(path: str) -> str:
    kept: list[str] = []
    segments = path.split("/")
    for segment in segments:
        if segment not in (".", ".."):
            kept.append(segment)
        elif segment == ".." and len(kept) > path.startswith("/"):
            kept.pop()
    return "/".join([*kept, ""] if segments[-1] in (".", "..") else kept)
