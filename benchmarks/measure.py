"""Measures one command, and prints tables in Markdown.

GNU time takes the measurements. Asked directly, Linux would count Python's own memory towards a child's peak.
"""

import argparse
import shutil
import subprocess
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

Command = Sequence[str | Path]


@dataclass(frozen=True)
class Measured:
    status: int | None
    """The exit status, or None if the command ran out of time."""
    wall: float
    cpu: float
    megabytes: float
    errors: str


def measure(command: Command, limit: float) -> Measured:
    """Runs the command for at most `limit` seconds, and drops its standard output."""
    if not shutil.which("time"):
        raise SystemExit("GNU time is not on the PATH; Debian's package is `time`")
    with tempfile.NamedTemporaryFile("r") as usage:
        timed = ["time", "--quiet", "--format=%U %S %M", f"--output={usage.name}"]
        limited = ["timeout", "--foreground", "--signal=KILL", str(limit)]
        started = time.monotonic()
        done = subprocess.run(
            [*timed, *limited, *command], stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE
        )
        wall = time.monotonic() - started
        user, system, kilobytes = map(float, usage.read().split())
    status = done.returncode if wall < limit else None
    return Measured(status, wall, user + system, kilobytes / 1024, done.stderr.decode(errors="replace").strip())


def program(name: str) -> str:
    """Where a program is. Serves as a type for argparse."""
    found = shutil.which(name)
    if not found:
        raise argparse.ArgumentTypeError(f"cannot find the program {name}")
    return found


def add_ptp_option(parser: argparse.ArgumentParser) -> None:
    built = Path(__file__).resolve().parent.parent / "target/release/ptp"
    default = str(built) if built.exists() else "ptp"
    explanation = "the executable (default: this checkout's release build, or else the one on the PATH)"
    parser.add_argument("--ptp", type=program, default=default, metavar="FILE", help=explanation)


def print_row(*cells: object) -> None:
    """Prints at once, so that a long measurement shows its progress."""
    escapes = str.maketrans({mark: "\\" + mark for mark in "\\|*<[`"})
    texts = ("".join(c if c.isprintable() else "?" for c in str(cell)).translate(escapes) for cell in cells)
    print("|", " | ".join(texts), "|", flush=True)


def print_head(*headings: str) -> None:
    print()
    print_row(*headings)
    print_row("---", *["---:"] * (len(headings) - 1))
