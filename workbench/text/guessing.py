"""Which legacy encoding some bytes are in, when nothing says so."""

import re

# The commonest first, as that settles ties.
_LATIN = ("cp1252", "cp1250", "iso8859_2", "cp1254", "cp1257", "mac_roman", "cp850")
_OTHER = ("cp1251", "cp932", "gb18030", "cp949", "cp950", "euc_jp", "koi8_r", "cp1253", "cp1255", "cp1256", "cp874")


def guess_encoding(sample: bytes) -> str:
    from charset_normalizer import from_bytes

    text = re.sub(rb"(?:<[ -;=?-~\s]*>|\s)+", b" ", sample)
    high = len(re.findall(rb"[\x80-\xff]", text))
    clustered = sum(map(len, re.findall(rb"[\x80-\xff]{3,}", text)))
    if 2 * clustered < high:
        return "cp1252"
    best = from_bytes(text, cp_isolation=list(_OTHER), preemptive_behaviour=False).best()
    return best.encoding if best else "cp1252"
