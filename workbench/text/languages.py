"""The languages that a query or a collection can name."""

import re

from workbench.base.errors import QueryError

# Each has its usual code, any others that documents use for it, and its English name.
_TABLE = """af afr Afrikaans, am amh Amharic, ang Old English, ar ara Arabic, az aze Azerbaijani, be bel Belarusian,
bg bul Bulgarian, bn ben Bengali, bo bod tib Tibetan, br bre Breton, bs bos Bosnian, ca cat Catalan, cop Coptic,
cs ces cze Czech, cu chu Church Slavonic, cy cym wel Welsh, da dan Danish, de deu ger German, el ell gre Greek,
en eng English, enm Middle English, eo epo Esperanto, es spa Spanish, et est Estonian, eu eus baq Basque,
fa fas per Persian, fi fin Finnish, fo fao Faroese, fr fra fre French, fro Old French, fy fry Frisian, ga gle Irish,
gd gla Gaelic, gl glg Galician, gmh Middle High German, grc Ancient Greek, gu guj Gujarati, ha hau Hausa,
he heb Hebrew, hi hin Hindi, hr hrv Croatian, hu hun Hungarian, hy hye arm Armenian, id ind Indonesian,
is isl ice Icelandic, it ita Italian, ja jpn Japanese, ka kat geo Georgian, kk kaz Kazakh, km khm Khmer,
kn kan Kannada, ko kor Korean, ku kur Kurdish, la lat Latin, lb ltz Luxembourgish, lo lao Lao, lt lit Lithuanian,
lv lav Latvian, mi mri Maori, mk mkd mac Macedonian, ml mal Malayalam, mn mon Mongolian, mr mar Marathi,
ms msa may Malay, mt mlt Maltese, my mya bur Burmese, nds Low German, ne nep Nepali, nl nld dut Dutch,
no nb nn nor nob nno Norwegian, non Old Norse, oc oci Occitan, pa pan Punjabi, pl pol Polish, ps pus Pashto,
pt por Portuguese, rm roh Romansh, ro ron rum Romanian, ru rus Russian, sa san Sanskrit, si sin Sinhala,
sk slk slo Slovak, sl slv Slovene, so som Somali, sq sqi alb Albanian, sr srp Serbian, st sot Sesotho, sv swe Swedish,
sw swa Swahili, syc Syriac, ta tam Tamil, te tel Telugu, th tha Thai, tl tgl Tagalog, tr tur Turkish, uk ukr Ukrainian,
ur urd Urdu, uz uzb Uzbek, vi vie Vietnamese, yi yid Yiddish, yo yor Yoruba, zh zho chi Chinese, zu zul Zulu"""

_ROWS = sorted((name, codes.split()) for codes, name in re.findall(r"((?:[a-z]+ )+)([^,]+)", _TABLE))
LANGUAGES: dict[str, str] = {codes[0]: name for name, codes in _ROWS}
_CODES = {each: codes[0] for name, codes in _ROWS for each in (name.lower(), *codes)}
_TAG = re.compile(r"[a-z]+(?:-[a-z0-9]{1,8})*")


def known_code(name: str) -> str | None:
    """From a code, a tag such as "en-GB" or an English name."""
    return _CODES.get(_tag(name).partition("-")[0])


def language_code(name: str) -> str:
    """Like `known_code`, but any other name is an error."""
    code = known_code(name)
    if code and (_tag(name) in _CODES or _TAG.fullmatch(_tag(name))):
        return code
    if not _TAG.fullmatch(_tag(name)):
        raise QueryError("XPTY0004", f'"{name}" is not a language\'s code or name, such as "de" or "German".')
    known = ", ".join(f"{title} ({code})" for code, title in LANGUAGES.items())
    raise QueryError("FTST0009", f'The language "{name}" is not known. The known ones are {known}.')


def _tag(name: str) -> str:
    return name.strip().lower().replace("_", "-")
