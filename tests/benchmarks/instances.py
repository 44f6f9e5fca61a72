"""Finds, generates and verifies the files of instances.tsv, which docs/benchmarks.md describes."""

import csv
import gzip
import hashlib
import lzma
import shutil
import sys
import zlib
from importlib import import_module
from pathlib import Path

from tests.support.corpus import FOLDERS

HERE = Path(__file__).parent
MAXSAT_KINDS = "application", "operations research", "dense", "wcsp"
INTEGER_KINDS = "decision", "library", "generated"
HALVES = "tuning", "held out"
OPENERS = {"": open, ".xz": lzma.open, ".gz": gzip.open}


def listed(*kinds):
    """The list's rows of these kinds, or all of its rows."""
    with open(HERE / "instances.tsv", encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))
    for row in rows:
        row["limit"] = int(row["limit"])
        for column in "peers", "hopeless":
            row[column] = row[column].split(",") if row[column] else []
    return [row for row in rows if not kinds or row["kind"] in kinds]


def named(*files):
    rows = {row["file"]: row for row in listed()}
    return [rows[file] for file in files]


def available(rows, folder):
    """Puts each row's file into `folder`, uncompressed, and adds its path to the row as `local`.

    A file that is missing, or is not the listed one, is reported and left out.
    """
    found = []
    for row in rows:
        local = folder / "instances" / row["file"]
        local.parent.mkdir(parents=True, exist_ok=True)
        if fault := _put(row, local):
            origin = " ".join(filter(None, [row["source"], row["commit"], row["path"]]))
            print(f"{row['file']} is left out: {fault}. Its source: {origin}", file=sys.stderr)
        else:
            found.append(row | {"local": local})
    if len(found) < len(rows):
        print(f"Going on with {len(found)} of {len(rows)} files.", file=sys.stderr)
    return found


def _put(row, local):
    """Writes the row's file at `local`. Returns what is wrong, or None."""
    if row["source"] == "generator":
        module, *words = row["path"].split()
        import_module(f"tests.benchmarks.{module}").write_file(local, *words)
        origin = "the generator's output"
    else:
        places = [(folder, suffix) for folder in (*FOLDERS, HERE) for suffix in OPENERS]
        for folder, suffix in places:
            if (origin := folder / f"{row['file']}{suffix}").is_file():
                break
        else:
            return "it is in no folder of MAXCERT_CORPUS"
        try:
            with OPENERS[suffix](origin, "rb") as stored, open(local, "wb") as copy:
                shutil.copyfileobj(stored, copy)
        except (OSError, EOFError, lzma.LZMAError, zlib.error) as error:
            return f"{origin} cannot be read ({error})"
    with open(local, "rb") as copy:
        if hashlib.file_digest(copy, "sha256").hexdigest() != row["sha256"]:
            return f"{origin} does not have the listed SHA-256"
    return None
