"""WordNet as a thesaurus, through nltk: an installed copy, or one that the user downloads."""

import io
import os
import shutil
import sys
import tempfile
import threading
import warnings
import zipfile
from functools import cache
from http.client import HTTPException
from pathlib import Path
from typing import Any

from workbench.base.errors import QueryError, WorkbenchError
from workbench.base.progress import CancelToken, Progress, ProgressCallback

DOWNLOAD_ADDRESS = "https://raw.githubusercontent.com/nltk/nltk_data/gh-pages/packages/corpora/wordnet.zip"
SYSTEM_FOLDERS = (Path("/usr/share/wordnet"), Path("/usr/local/share/wordnet"))
_MOST_BYTES = 100_000_000
_LEXICOGRAPHER_FILES = 45
# The relationships of ISO 2788, and WordNet's own words for them.
_POINTERS = {
    **dict.fromkeys(("", "use", "uf", "synonym", "synonyms"), ()),
    **dict.fromkeys(("bt", "btg", "broader term", "hypernym"), ("hypernyms", "instance_hypernyms")),
    **dict.fromkeys(("nt", "ntg", "narrower term", "hyponym"), ("hyponyms", "instance_hyponyms")),
    **dict.fromkeys(("btp", "holonym"), ("part_holonyms", "member_holonyms")),
    **dict.fromkeys(("ntp", "meronym"), ("part_meronyms", "member_meronyms")),
    **dict.fromkeys(("rt", "related term"), ("similar_tos", "also_sees", "verb_groups")),
}
_reading = threading.Lock()  # the reader seeks in shared files


def download_target() -> Path:
    """Where nltk itself keeps a user's data, so that other programs find it too."""
    chosen = os.environ.get("NLTK_DATA", "").split(os.pathsep)[0]
    return (Path(chosen) if chosen else Path.home() / "nltk_data") / "corpora" / "wordnet.zip"


def installed_copy() -> Path | None:
    """Looks where nltk would, without the half second that importing it takes."""
    folders = [
        download_target().parents[1],
        *map(Path, filter(None, os.environ.get("NLTK_DATA", "").split(os.pathsep))),
    ]
    for base in (sys.prefix, f"{sys.prefix}/share", os.environ.get("APPDATA"), "/usr/share", "/usr/local/share"):
        folders += [Path(base, "nltk_data")] if base else []
    places = [folder / "corpora" / name for folder in folders for name in ("wordnet", "wordnet.zip")]
    found = (each for each in (*places, *SYSTEM_FOLDERS) if os.path.isfile(each) or os.path.isfile(each / "data.noun"))
    return next(found, None)


def download(progress: ProgressCallback, cancel: CancelToken, address: str = DOWNLOAD_ADDRESS) -> Path:
    """Only ever started by the user. Nothing is installed unless the whole archive arrives."""
    from urllib.request import urlopen

    target = download_target()
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=target.parent) as scratch, urlopen(address, timeout=10) as response:
            partial, total = Path(scratch, target.name), int(response.headers.get("Content-Length") or 0)
            with partial.open("wb") as file:
                while file.tell() < _MOST_BYTES and (block := response.read(65536)):
                    cancel.check()
                    file.write(block)
                    progress(Progress("Downloading WordNet", file.tell(), total))
            with zipfile.ZipFile(partial) as archive:
                archive.getinfo("wordnet/data.noun")
            shutil.move(partial, target)
    except (zipfile.BadZipFile, KeyError):
        raise WorkbenchError("What was downloaded is not WordNet. Try again later.") from None
    except (OSError, HTTPException) as error:
        cause = getattr(error, "reason", error)
        raise WorkbenchError(f"WordNet could not be downloaded ({cause}). Is this computer online?") from None
    return target


class WordNet:
    def __init__(self, place: Path) -> None:
        self._place = place

    def related(self, phrase: str, relationship: str | None, low: int | None, high: int | None) -> list[str]:
        """Synonyms unless a relationship is named, which is followed for one level unless more are asked for."""
        pointers = _POINTERS.get((relationship or "").strip().lower())
        if pointers is None:
            known = ", ".join(filter(None, _POINTERS))
            raise QueryError("FTST0018", f'WordNet has no relationship "{relationship}". It has {known}.')
        with _reading:
            frontier = set(_reader(self._place).synsets("_".join(phrase.lower().split())))
            found, seen = set() if pointers else set(frontier), set(frontier)
            for level in range(1, min(high if high is not None else 100 if low else 1, 100) + 1):
                frontier = {other for each in frontier for pointer in pointers for other in getattr(each, pointer)()}
                frontier -= seen
                seen |= frontier
                found |= frontier if level >= (low or 0) else set()
            names = {name.replace("_", " ") for synset in found for name in synset.lemma_names()}
        return sorted(names - {phrase})


@cache
def _reader(place: Path) -> Any:
    import nltk.data
    from nltk.corpus.reader.wordnet import WordNetCorpusReader

    class Reader(WordNetCorpusReader):  # type: ignore[misc]
        def open(self, file: str) -> Any:
            # Debian's copy has no list of the lexicographers' files, whose names nothing here uses.
            if file == "lexnames":
                return io.StringIO("".join(f"{number} file{number} 0\n" for number in range(_LEXICOGRAPHER_FILES)))
            return super().open(file)

        def map_wn(self, version: str = "wordnet") -> None:
            """Mapping between versions serves other languages only, and needs files that may be missing."""

    nltk.data.path.append(str(place.parent if place.is_file() else place))  # nltk reads only below its data path
    try:
        with warnings.catch_warnings(action="ignore"):
            return Reader(nltk.data.ZipFilePathPointer(str(place), "wordnet/") if place.is_file() else str(place), None)
    except (OSError, ValueError, zipfile.BadZipFile) as error:
        raise WorkbenchError(f"The copy of WordNet in {place} cannot be read: {error}") from None
