"""Where the installed tree is, and how its programs are run."""

import os
import shlex
import subprocess
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[3]
PREFIX = Path(os.environ.get("WEFT_PREFIX", SOURCE / "build/install")).resolve()
CORPUS = Path(os.environ.get("WEFT_CORPUS", SOURCE / "../shared/real"))
WEFT = PREFIX / "bin/weft"
WEFTSH = PREFIX / "bin/weftsh"


class CommandFailed(AssertionError):
    pass


def run(*words, check=True, timeout=120, **options):
    """Run a program to its end, and return its CompletedProcess with the output as text."""
    words = [str(word) for word in words]
    if "input" not in options:
        options.setdefault("stdin", subprocess.DEVNULL)
    result = subprocess.run(words, capture_output=True, text=True, errors="replace",
                            timeout=timeout, **options)
    if check and result.returncode != 0:
        raise CommandFailed(f"{shlex.join(words)} ended with status {result.returncode}:\n"
                            f"{result.stdout}{result.stderr}")
    return result
