"""Prints a line for each formula named on standard input: a digest of all that was read."""

import hashlib
import sys
from array import array

import attrs

from formats import MaxcertError, read_formula


def digest(path):
    try:
        formula = read_formula(path)
    except MaxcertError as error:
        return f"refused: {str(error)!a}"
    whole = hashlib.sha256()
    for field in attrs.fields(type(formula)):
        value = getattr(formula, field.name)
        data = value.tobytes() if isinstance(value, array) else ascii(value).encode()
        whole.update(f"{field.name} {len(data)} ".encode() + data)
    return whole.hexdigest()


if __name__ == "__main__":
    for line in sys.stdin:
        print(digest(line.rstrip("\n")))
