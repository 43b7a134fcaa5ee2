"""Text comes back the same, however it was saved."""

import codecs

import pytest

from workbench.base.errors import WorkbenchError
from workbench.text.decoding import decode, detect, read_text

SENTENCES = {
    "cp1252": [
        "Der Bär aß Müsli.",
        "Où est le café, près de l’hôtel ?",
        "El niño comió.",
        "Sørensen, Müller et François",
    ],
    "cp1250": ["Příliš žluťoučký kůň běžel přes řeku.", "Zażółć gęślą jaźń, proszę."],
    "iso8859_2": ["Właśnie widzę, że mąż śpi."],
    "cp1254": ["Bugün dışarıda yağmur yağıyor, çok güzel."],
    "mac_roman": ["Die Bären hören schöne Lieder über Flüsse."],
    "cp1251": ["Маяк стоит на высокой скале.", "Привет, мир"],
    "koi8_r": ["Маяк стоит на высокой скале."],
    "cp1253": ["Ο φάρος στέκεται πάνω στον βράχο."],
    "cp1255": ["המגדלור עומד על הסלע הגבוה ליד הים."],
    "cp1256": ["تقف المنارة على الصخرة العالية."],
    "cp874": ["ประภาคารตั้งอยู่บนก้อนหินริมทะเล"],
    "shift_jis": ["灯台は高い岩の上に立っています。", "東京へ行きます"],
    "euc_jp": ["灯台は高い岩の上に立っています。"],
    "gbk": ["灯塔在高高的岩石上，我们明天去看。"],
    "big5": ["燈塔在高高的岩石上，我們明天去看。"],
    "euc_kr": ["등대는 높은 바위 위에 서 있습니다."],
}
CASES = [(codec, sentence) for codec, sentences in SENTENCES.items() for sentence in sentences]


def read(data, block=1 << 20):
    def blocks():
        return (data[start : start + block] for start in range(0, len(data), block))

    encoding = detect(blocks)
    return "".join(decode(blocks(), encoding.codec)), encoding


def declared(label, text):
    return f'<?xml version="1.0" encoding="{label}"?>\n<p>{text}</p>'


@pytest.mark.parametrize("codec", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
@pytest.mark.parametrize("mark", ["", "\ufeff"])
def test_unicode_with_or_without_a_byte_order_mark(codec, mark):
    text, encoding = read(f"{mark}<p>Bär 𝔘\r\n北\r</p>".encode(codec), block=13)
    assert (text, encoding.repair) == ("<p>Bär 𝔘\n北\n</p>", "")


@pytest.mark.parametrize(("codec", "sentence"), [*CASES, ("iso2022_jp", "灯台"), ("cp037", "Bär")])
def test_a_true_declaration_is_followed(codec, sentence):
    text, encoding = read(declared(codec, sentence).encode(codec))
    assert (text, encoding.repair) == (declared(codec, sentence), "")


@pytest.mark.parametrize(("codec", "sentence"), CASES)
def test_a_wrong_declaration_is_seen_through_and_noted(codec, sentence):
    text, encoding = read(declared("UTF-8", sentence).encode(codec))
    assert text == declared("UTF-8", sentence)
    assert "guess" in encoding.repair
    assert encoding.line == 2


@pytest.mark.parametrize("label", ["ISO-8859-1", "UTF-16", "Shift_JIS", "us-ascii", "no-such-code", "zip"])
def test_utf8_under_another_name(label):
    text, encoding = read(declared(label, "Bär").encode())
    assert text == declared(label, "Bär")
    assert label in encoding.repair


def test_latin_1_has_the_letters_of_windows_1252():
    assert "œuvre" in read(declared("ISO-8859-1", "œuvre").encode("cp1252"))[0]


@pytest.mark.parametrize("codec", ["cp1251", "shift_jis", "gbk"])
def test_another_script_under_the_name_of_latin_1(codec):
    text, encoding = read(declared("ISO-8859-1", SENTENCES[codec][0]).encode(codec))
    assert text == declared("ISO-8859-1", SENTENCES[codec][0])
    assert "guess" in encoding.repair


@pytest.mark.parametrize(
    ("label", "codec"),
    [
        ("ISO-8859-2", "cp1250"), ("ISO-8859-1", "cp1250"), ("ISO-8859-1", "iso8859_2"), ("ISO-8859-1", "mac_roman"),
        ("windows-1251", "koi8_r"), ("KOI8-R", "cp1251"), ("ISO-8859-5", "cp1251"), ("windows-1251", "cp1252"),
        ("Shift_JIS", "euc_jp"), ("GB2312", "euc_kr"), ("IBM037", "cp1252"),
    ],
)  # fmt: skip
def test_one_legacy_encoding_under_the_name_of_another(label, codec):
    text, encoding = read(declared(label, SENTENCES[codec][0]).encode(codec))
    assert text == declared(label, SENTENCES[codec][0])
    assert label in encoding.repair


@pytest.mark.parametrize(
    ("codec", "text"),
    [
        ("cp1252", "Michèle, Søren, Åsa, Niccolò, l´été, 3 m³, ½d"),
        ("cp1251", "МАЯК СТОИТ НА ВЫСОКОЙ СКАЛЕ У МОРЯ"),
        ("euc_jp", "アラバマ アラスカ アルバニア"),
    ],
)
def test_unusual_text_does_not_overrule_a_true_declaration(codec, text):
    assert read(declared(codec, text).encode(codec))[1] == (codec, "", 1)


def test_a_declaration_counts_until_the_first_element():
    late = f"<?style a?><!--{'<x> ' * 1000}-->{declared('KOI8-U', 'ї')}"
    assert read(late.encode("koi8_u"))[0] == late
    assert read(f"<p><![CDATA[{declared('KOI8-U', 'ї')}]]></p>".encode())[1].repair == ""


def test_text_that_was_encoded_twice_is_noted():
    _, encoding = read("<p>\nTräger</p>".encode().decode("cp1252").encode())
    assert ("garbled" in encoding.repair, encoding.line) == (True, 2)


def test_japanese_in_seven_bits_without_a_declaration():
    assert read("<p>灯台</p>".encode("iso2022_jp"))[0] == "<p>灯台</p>"


def test_one_stray_byte_long_after_the_last_accent():
    text = "plain\n" * 20_000 + "Bär " * 30 + "\n"
    assert read(text.encode() + "Möwe".encode("cp1252"))[0] == text + "Möwe"


def test_two_encodings_in_one_file():
    text, encoding = read("Bär, Löwe\n".encode() + "Möwe".encode("cp1252"))
    assert (text, encoding.line) == ("Bär, Löwe\nMöwe", 2)


def test_a_misfit_far_into_the_file():
    text, encoding = read(b"plain\n" * 100 + "Möwe\n".encode("cp1252"), block=64)
    assert (text[-5:], encoding.line) == ("Möwe\n", 101)


def test_a_file_cut_in_a_character():
    text, encoding = read("Bär 北".encode()[:-1])
    assert text == "Bär "
    assert "middle of a character" in encoding.repair


@pytest.mark.parametrize("data", [codecs.BOM_UTF8 + "für\r\n".encode(), "für\r\n".encode("utf-16"), b"f\xfcr\r"])
def test_word_lists(tmp_path, data):
    (tmp_path / "list.txt").write_bytes(data)
    assert read_text(tmp_path / "list.txt") == "für\n"


def test_a_word_list_whose_last_byte_is_its_only_accent(tmp_path):
    (tmp_path / "list.txt").write_bytes("le\ncafé".encode("cp1252"))
    assert read_text(tmp_path / "list.txt") == "le\ncafé"


def test_what_is_not_a_text_file_is_named(tmp_path):
    (tmp_path / "picture.txt").write_bytes(b"\x89PNG\r\n\x1a\n\0\0")
    for name, cause in [("picture.txt", "not a text file"), ("absent.txt", "No such file")]:
        with pytest.raises(WorkbenchError, match=f"{name}.*{cause}"):
            read_text(tmp_path / name)
