"""What the name of an output says about the format that the user wants."""

import os

from formats.io.files import PathLike

# Suffixes of formats that `solve` does not write, each with the command that a warning suggests.
OTHER_FORMATS = {".msres": "convert", ".lrat": "refute", ".drat": "refute"}


def is_veripb(certificate: PathLike | None) -> bool:
    return _suffix(certificate) == ".pbp"


def _suffix(certificate: PathLike | None) -> str:
    name = "" if certificate is None else os.fspath(certificate)
    plain = name.lower().removesuffix(".gz").removesuffix(".xz").removesuffix(".bz2")
    return os.path.splitext(plain)[1]


def output_warnings(certificate: PathLike | None) -> list[str]:
    suffix = _suffix(certificate)
    if certificate is None or suffix not in OTHER_FORMATS:
        return []
    return [
        f"{os.fspath(certificate)}: despite its name this is a maxcert certificate, not {suffix};"
        f" see `maxcert {OTHER_FORMATS[suffix]}`"
    ]
