"""The licence notices for everything that a desktop bundle holds besides the program."""

import importlib.metadata
import platform
import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterable, Iterator
from pathlib import Path

from packaging.requirements import Requirement

_LICENCE_FILE = re.compile(r"LICEN[CS]E|COPYING|NOTICE|AUTHORS", re.IGNORECASE)
_COMMON_LICENCES = Path("/usr/share/common-licenses")
_QT = """\
Qt, PySide6 and Shiboken6 are copyright The Qt Company Ltd. and other contributors, and are used unchanged under the
GNU Lesser General Public License, version 3 (https://www.gnu.org/licenses/lgpl-3.0.txt). They are separate files in
this bundle, which you may replace with other builds. Their source is at https://download.qt.io/official_releases/,
and the notices for the code inside them, ICU among it, are at https://doc.qt.io/qt-6/licenses-used-in-qt.html.
"""


def text(binaries: Iterable[Path]) -> str:
    """`binaries` are the compiled files that the bundle copies, where they came from."""
    sections = [("Qt", _QT), _python()]
    sections += [
        _package(each) for each in (*dependencies("texquery-workbench"), importlib.metadata.distribution("pyinstaller"))
    ]
    sections += _system_libraries(binaries)
    cited = {"GPL-3", "LGPL-3", *(name for _, body in sections for name in re.findall(r"licenses/([\w.-]*\w)", body))}
    sections += [
        (name, _read(_COMMON_LICENCES / name)) for name in sorted(cited) if (_COMMON_LICENCES / name).is_file()
    ]
    return "TeXQuery Workbench comes with the following software.\n" + "".join(
        f"\n{'=' * 79}\n{title}\n{'=' * 79}\n\n{body.strip()}\n" for title, body in sections
    )


def dependencies(name: str) -> list[importlib.metadata.Distribution]:
    """All that an installed package needs to run, directly or not, by name."""
    found: dict[str, importlib.metadata.Distribution] = {}
    waiting = [importlib.metadata.distribution(name)]
    while waiting:
        for requirement in map(Requirement, waiting.pop().requires or ()):
            if requirement.marker is None or requirement.marker.evaluate({"extra": ""}):
                package = importlib.metadata.distribution(requirement.name)
                if package.name.lower() not in found:
                    found[package.name.lower()] = package
                    waiting.append(package)
    return [found[each] for each in sorted(found)]


def _package(package: importlib.metadata.Distribution) -> tuple[str, str]:
    fields = package.metadata.json
    licence = fields.get("license_expression") or fields.get("license") or "see below"
    files = [file for file in package.files or () if ".dist-info" in file.parts[0] and _LICENCE_FILE.match(file.name)]
    texts = [_read(Path(file.locate())) for file in files]
    return f"{package.name} {package.version}", "\n\n".join([f"Licence: {licence}", *texts])


def _python() -> tuple[str, str]:
    places = (Path(folder) / "LICENSE.txt" for folder in (sysconfig.get_path("stdlib"), sys.base_prefix))
    licence = next((_read(path) for path in places if path.is_file()), "https://docs.python.org/3/license.html")
    return f"Python {platform.python_version()}", licence


def _system_libraries(binaries: Iterable[Path]) -> Iterator[tuple[str, str]]:
    """The libraries taken from the operating system, with their notices where it is of Debian's kind."""
    packages: dict[str, list[str]] = {}
    for path in sorted(binaries):
        if "python" not in path.name and not path.is_relative_to(sys.prefix):
            packages.setdefault(_debian_package(path), []).append(path.name)
    for package, names in sorted(packages.items()):
        notice = Path("/usr/share/doc", package, "copyright")
        body = _read(notice) if notice.is_file() else "From the system on which this bundle was built."
        yield package or "Other libraries", f"{', '.join(names)}\n\n{body}"


def _debian_package(library: Path) -> str:
    if not shutil.which("dpkg-query"):
        return ""
    pattern = f"*/{library.parent.name}/{library.name}"  # /lib and /usr/lib are one folder under two names
    return subprocess.run(["dpkg-query", "--search", pattern], capture_output=True, text=True).stdout.partition(":")[0]


def _read(path: Path) -> str:
    return path.read_text(encoding="utf-8", errors="replace")
