"""Which legacy encoding some bytes are in, when nothing says so."""

import re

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
_ASCII = bytes(range(128))
_DOUBLE_BYTE = ("cp932", "euc_jp", "gb18030", "cp950", "cp949")


def guess_encoding(sample: bytes) -> str:
    if is_another_script(sample):
        return _other_script(re.sub(rb"(?:<[ -;=?-~\s]*+>|\s)++", b" ", sample))
    shares = _latin_shares(sample)
    best = max(shares, key=shares.__getitem__)
    return best if shares[best] > max(0.95, shares["cp1252"] + 0.1) else "cp1252"


def is_another_script(sample: bytes) -> bool:
    """Whether the bytes beyond ASCII make up whole words, where those of the Latin script stand alone."""
    runs = re.findall(rb"[\x80-\xff][@-~]?(?:[\x80-\xff][@-~]?){3,}", sample)
    clustered = b"".join(runs).translate(None, _ASCII)
    return (
        2 * len(clustered) > len(sample.translate(None, _ASCII))
        and len(set(clustered)) > 3
        and max(_latin_shares(sample).values()) < 1
    )


def _latin_shares(sample: bytes) -> dict[str, float]:
    """For each encoding, how much of the text beyond ASCII is in the one language that fits it best."""
    letters = sample.translate(None, _ASCII)
    return {
        codec: max(_share(letters.decode(codec, "replace").lower(), each + _PUNCTUATION) for each in alphabets)
        for codec, alphabets in _ALPHABETS.items()
    }


def _other_script(text: bytes) -> str:
    shares = {codec: _share(text.decode(codec, "replace"), commonest) for codec, commonest in _COMMONEST.items()}
    # An alphabet has so few letters that any bytes hit its commonest now and then.
    scores = {codec: share * (3 if codec in _DOUBLE_BYTE else 1) for codec, share in shares.items()}
    best = max(scores, key=scores.__getitem__)
    if scores[best] > 0.5:
        return best
    from charset_normalizer import from_bytes

    found = from_bytes(text, cp_isolation=[*_COMMONEST, "cp1252"], preemptive_behaviour=False).best()
    return found.encoding if found else best


def _share(text: str, expected: str) -> float:
    """How many of the characters beyond ASCII are expected ones, less those that could not be decoded."""
    beyond_ascii = len(text) - len(text.encode("ascii", "ignore"))
    return (sum(map(text.count, set(expected))) - text.count("\ufffd")) / max(beyond_ascii, 1)
