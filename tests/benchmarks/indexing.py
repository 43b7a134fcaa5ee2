"""Time and weigh the indexing of any folder, or of a large collection made from it. The folder is left as it is."""

import argparse
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from itertools import count, cycle, islice
from pathlib import Path

import workbench


def copies(source, folder, number):
    for copy in range(number):
        shutil.copytree(source, folder / str(copy), copy_function=shutil.copyfile)


def root_elements(source):
    """The root element of each file, over and over."""
    for path in cycle(sorted(source.rglob("*.xml"))):
        text = path.read_text(encoding="utf-8")
        yield text[re.search(r"<\w", text).start() :]


def small_files(source, folder, number):
    words = (word for root in root_elements(source) for word in re.findall(r"\w+", re.sub("<[^>]*>", " ", root)))
    for each in range(number):
        title, text = " ".join(islice(words, 6)), " ".join(islice(words, 150))
        (folder / f"{each}.xml").write_text(f'<doc id="d{each}"><title>{title}</title><p>{text}</p></doc>', "utf-8")


def one_file(source, folder, megabytes):
    with open(folder / "all.xml", "wb") as file:
        file.write(b"<all>")
        for number, root in zip(count(), root_elements(source)):
            if file.tell() > megabytes * 1e6:
                break
            file.write(f'<part id="p{number}">{root}</part>'.encode())
        file.write(b"</all>")


def resident_megabytes(pid):
    """Of a process and all below it. Only Linux tells."""
    with suppress(OSError):
        own = int(Path(f"/proc/{pid}/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 1e6
        children = [
            child for path in Path(f"/proc/{pid}/task").glob("*/children") for child in path.read_text().split()
        ]
        return own + sum(map(resident_megabytes, children))
    return 0


def index(folder):
    start, before, peak = time.perf_counter(), os.times(), 0
    with subprocess.Popen([sys.executable, "-m", "workbench", "index", folder], stderr=subprocess.DEVNULL) as process:
        while process.poll() is None:
            peak = max(peak, resident_megabytes(process.pid))
            time.sleep(0.02)
    if process.returncode:
        sys.exit(f"Indexing failed with status {process.returncode}.")
    used = sum(os.times()[2:4]) - sum(before[2:4])
    print(f"index            {time.perf_counter() - start:8.2f} s ({used:.2f} s of processor time)")
    print(f"peak memory      {peak:8.0f} MB")


def timed(title, work):
    start = time.perf_counter()
    result = work()
    print(f"{title:17}{time.perf_counter() - start:8.3f} s")
    return result


def megabytes(folder):
    return sum(path.stat().st_size for path in folder.rglob("*") if path.is_file()) / 1e6


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--copies", type=int, default=1)
    parser.add_argument("--small-files", type=int, metavar="NUMBER")
    parser.add_argument("--one-file", type=int, metavar="MEGABYTES")
    parser.add_argument("--query", help="a query to time, first cold and then warm")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        folder, home = Path(scratch, "files"), Path(scratch, "home")
        folder.mkdir()
        os.environ["WORKBENCH_HOME"] = str(home)
        if options.small_files:
            small_files(options.folder, folder, options.small_files)
        elif options.one_file:
            one_file(options.folder, folder, options.one_file)
        else:
            copies(options.folder, folder, options.copies)
        print(f"source           {megabytes(folder):8.1f} MB")
        index(folder)
        print(f"index on disk    {megabytes(home):8.1f} MB")
        open_collection = workbench.open  # loads the program, which is not what is timed
        with timed("open unchanged", lambda: open_collection(folder)) as collection:
            for title in ("query, cold", "query, warm") if options.query else ():
                timed(title, lambda: [hit.highlights for hit in collection.search(options.query)[:20]])
            if not options.one_file:
                files = sorted(folder.rglob("*.xml"))
                with open(files[len(files) // 2], "ab") as file:
                    file.write(b"\n")
                timed("refresh one edit", collection.refresh)


if __name__ == "__main__":
    main()
