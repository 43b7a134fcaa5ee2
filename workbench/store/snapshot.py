"""A collection as one refresh left it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from workbench.base.errors import WorkbenchError
from workbench.store.corpus import Corpus
from workbench.store.disk.catalog import IndexedFile
from workbench.store.problems import Problem, Repairs, UnreadableError
from workbench.store.stamps import stamp_of
from workbench.store.xml.source import Source


@dataclass(frozen=True, eq=False)
class Snapshot:
    """Stays whole and searchable whatever happens to the files or the index afterwards."""

    corpus: Corpus = field(default_factory=Corpus)
    files: Mapping[str, IndexedFile] = field(default_factory=dict)  # by name, the unreadable ones too
    problems: Sequence[Problem] = ()
    skipped: int = 0  # files that fit no pattern

    def path_of(self, name: str) -> Path:
        return (self.corpus.folder or Path()) / (self.files[name].path if name in self.files else name)

    def is_stale(self, name: str) -> bool:
        """Whether the file has changed or gone since it was indexed."""
        return name not in self.files or stamp_of(self.path_of(name)) != self.files[name].stamp

    def source_text(self, name: str) -> str:
        """The file's text as it was indexed, unpacked and with line feeds for line ends."""
        try:
            text = "".join(Source(self.path_of(name)).text(Repairs()))
        except UnreadableError as error:
            raise WorkbenchError(str(error.problem(name))) from error
        if self.is_stale(name):
            raise WorkbenchError(f"{name} has changed since it was indexed.")
        return text
