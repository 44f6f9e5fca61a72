"""Holds the compiled replay to the reference checker."""

import attrs

from checker.fast.running import NAME
from tests.support.engines import verdict_of


def text_of(lines):
    return "".join(f"{line}\n" for line in lines).encode()


def essence(verdict):
    """All but which checker ran, and the temporary file's name."""
    refusal = verdict.refusal and attrs.evolve(verdict.refusal, file="")
    return attrs.evolve(verdict, checker="", refusal=refusal)


def agreed(formula, certificate, **options):
    """The compiled replay's verdict, which must be the reference checker's."""
    fast = verdict_of(formula, certificate, replay="fast", **options)
    assert essence(fast) == essence(verdict_of(formula, certificate, replay="reference"))
    return fast


def handed_over(line):
    return f"{NAME}, then reference from line {line}"
