"""Which legacy encoding some bytes are in, when nothing says so."""

import re
from collections import Counter
from collections.abc import Callable

# The letters beyond ASCII of each language, under the encodings it was usually saved in.
_WESTERN = ("äöüßé", "àâçéèêëîïôùûœ", "áéíóúüñ¿¡ºª", "áàâãçéêíóôõúºª", "àèéìíòóùúçï", "æøåé", "åäöéšž", "áðéíóúýþæö")
_CENTRAL = ("áčďéěíňóřšťúůýžäôľĺŕ", "ąćęłńóśźż", "áéíóöőúüű", "čćđšž", "ăâîşţ")
_ALPHABETS = {
    "cp1252": _WESTERN,
    "cp1250": _CENTRAL,
    "iso8859_2": _CENTRAL,
    "cp1254": ("çğıöşüâîû\u0307",),
    "cp1257": ("ąčęėįšųūž", "āčēģīķļņšūž", "äöõüšž"),
    "mac_roman": _WESTERN,
    "cp850": _WESTERN,
}
_PUNCTUATION = "\xa0\xad–—‘’‚“”„«»…•§°©®€£"
# Scripts that are not Latin, with their commonest characters. Those tell even a few words apart.
_COMMONEST = {
    "cp1251": "оеаинтсрвл",
    "koi8_r": "оеаинтсрвл",
    "cp866": "оеаинтсрвл",
    "cp1253": "αοειτνςάίη",
    "cp1255": "יוהלםרתבאש",
    "cp1256": "اليمونرتةب",
    "cp874": "านรอกเงม่้",
    "cp932": "のにはをたがでてとしれさいるかなすまっ、。ー",
    "euc_jp": "のにはをたがでてとしれさいるかなすまっ、。ー",
    "gb18030": "的一是不了在人有我他这个们中来上大为和国到说时会，。",
    "cp950": "的一是不了在人有我他這個們中來上大為和國到說時會，。",
    "cp949": "이다는의에을를가고하한지은서로기도사니습",
}
_DOUBLE_BYTE = ("cp932", "euc_jp", "gb18030", "cp950", "cp949")


def guess_encoding(sample: bytes) -> str:
    text = re.sub(rb"(?:<[ -;=?-~\s]*+>|\s)++", b" ", sample)
    beyond_ascii = len(re.findall(rb"[\x80-\xff]", text))
    clustered = sum(map(len, re.findall(rb"(?:[\x80-\xff][@-~]?){4,}", text)))
    latin = {codec: max(_share(text, codec, each + _PUNCTUATION, str.lower) for each in alphabets)
             for codec, alphabets in _ALPHABETS.items()}  # fmt: skip
    best = max(latin, key=latin.__getitem__)
    if latin[best] < 1 and 2 * clustered > beyond_ascii:
        return _other_script(text)
    return best if latin[best] > max(0.95, latin["cp1252"] + 0.1) else "cp1252"


def _other_script(text: bytes) -> str:
    shares = {codec: _share(text, codec, commonest) for codec, commonest in _COMMONEST.items()}
    # An alphabet has so few letters that any bytes hit its commonest now and then.
    scores = {codec: share * (3 if codec in _DOUBLE_BYTE else 1) for codec, share in shares.items()}
    best = max(scores, key=scores.__getitem__)
    if scores[best] > 0.5:
        return best
    from charset_normalizer import from_bytes

    found = from_bytes(text, cp_isolation=[*_COMMONEST, "cp1252"], preemptive_behaviour=False).best()
    return found.encoding if found else best


def _share(data: bytes, codec: str, expected: str, prepare: Callable[[str], str] = str) -> float:
    """How many of the characters beyond ASCII are expected ones, when the bytes are read in this encoding."""
    counts = Counter(prepare(re.sub(r"[\0-\x7f]+", "", data.decode(codec, "replace"))))
    return (sum(counts[character] for character in set(expected)) - counts["\ufffd"]) / max(counts.total(), 1)
