"""Resolving a relative URI."""

from urllib.parse import urljoin, urlsplit, urlunsplit

_HIERARCHICAL = "http"


def resolve(relative: str, base: str) -> str:
    """The reference resolved against a base of any scheme; unchanged if either cannot be read."""
    try:
        if urlsplit(relative).scheme:
            return relative
        parts = urlsplit(base)
        if not parts.scheme or not parts.netloc:
            return urljoin(base, relative)
        # urljoin leaves alone the schemes that it does not know.
        joined = urljoin(urlunsplit(parts._replace(scheme=_HIERARCHICAL)), relative)
        return base[: len(parts.scheme)] + joined.removeprefix(_HIERARCHICAL)
    except ValueError:
        return relative
