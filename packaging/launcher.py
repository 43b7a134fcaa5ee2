"""Where the desktop bundle starts, as the program and as each of its index workers."""

import multiprocessing
import os
import sys

if __name__ == "__main__":
    # A windowed program on Windows has no standard streams.
    sys.stdout = sys.stdout or open(os.devnull, "w")  # noqa: SIM115
    sys.stderr = sys.stderr or open(os.devnull, "w")  # noqa: SIM115
    multiprocessing.freeze_support()

    from workbench.cli import main

    sys.exit(main())
