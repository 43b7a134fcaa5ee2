"""The languages that a query or a collection can name."""

import re

from workbench.base.errors import QueryError

_NAMES = """af Afrikaans, ar Arabic, be Belarusian, bg Bulgarian, bn Bengali, br Breton, bs Bosnian, ca Catalan,
cs Czech, cy Welsh, da Danish, de German, el Greek, en English, eo Esperanto, es Spanish, et Estonian, eu Basque,
fa Persian, fi Finnish, fo Faroese, fr French, ga Irish, gd Gaelic, gl Galician, he Hebrew, hi Hindi, hr Croatian,
hu Hungarian, hy Armenian, id Indonesian, is Icelandic, it Italian, ja Japanese, ka Georgian, ko Korean, la Latin,
lb Luxembourgish, lt Lithuanian, lv Latvian, mk Macedonian, ms Malay, mt Maltese, ne Nepali, nl Dutch, no Norwegian,
pl Polish, pt Portuguese, ro Romanian, ru Russian, sa Sanskrit, sk Slovak, sl Slovene, sq Albanian, sr Serbian,
st Sesotho, sv Swedish, sw Swahili, ta Tamil, th Thai, tr Turkish, uk Ukrainian, ur Urdu, vi Vietnamese, yi Yiddish,
zh Chinese"""

LANGUAGES: dict[str, str] = dict(sorted((each.split() for each in _NAMES.split(",")), key=lambda pair: pair[1]))
_CODES = {name.lower(): code for code, name in LANGUAGES.items()} | {"nb": "no", "nn": "no"}
_TAG = re.compile(r"[a-z]+(?:-[a-z0-9]{1,8})*")


def language_code(name: str) -> str:
    """From a code, a tag such as "en-GB" or an English name."""
    tag = name.strip().lower().replace("_", "-")
    if not _TAG.fullmatch(tag):
        raise QueryError("XPTY0004", f'"{name}" is not a language\'s code or name, such as "de" or "German".')
    primary = tag.partition("-")[0]
    code = _CODES.get(primary, primary)
    if code not in LANGUAGES:
        known = ", ".join(f"{title} ({code})" for code, title in LANGUAGES.items())
        raise QueryError("FTST0009", f'The language "{name}" is not known. The known ones are {known}.')
    return code
