"""Small folders of XML for the tests of the engine, the command line and the panels."""

import workbench

PLAYS = {
    "acts/storm.xml": """<PLAY>
<TITLE>The Storm</TITLE>
<ACT n="first watch">
<SPEECH><SPEAKER>KEEPER</SPEAKER><LINE>The lamp is out, my lord.</LINE><LINE>Bring oil for the lamp!</LINE></SPEECH>
<SPEECH><SPEAKER>LORD</SPEAKER>
<LINE>No oil, no ship, no supper.</LINE>
</SPEECH>
</ACT>
</PLAY>""",
    "calm.xml": """<PLAY>
<TITLE>A Lamp at Noon</TITLE>
<ACT><SPEECH><SPEAKER>CAT</SPEAKER><LINE>Zealous lamp burns early.</LINE></SPEECH></ACT>
</PLAY>""",
}


def write(folder, files):
    for name, text in files.items():
        path = folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8")
    return folder


def collection_of(tmp_path, files):
    return workbench.open(write(tmp_path / "xml", files))


def lit(pieces):
    """Pieces as text, with each matched word in brackets."""
    return "".join(f"[{piece.text}]" if piece.term >= 0 and piece.text.strip() else piece.text for piece in pieces)
