"""The result and the certificate of a run that is stopped while its formula is being read."""

import os

from certify.conversion.veripb import trivial
from certify.portfolio.stopping import Stopper
from certify.solving.certificate import nothing_proved
from certify.solving.result import Result, Status
from certify.solving.suffixes import is_veripb
from formats.io.files import PathLike, suffix_of
from formats.io.output import atomic_output

COSTS_ONLY = ("cnf", "wcnf", "wcsp", "dimacs")


def unread_result(path: PathLike, certificate: PathLike | None, stopper: Stopper) -> Result:
    # Only a format that can have no objective is known to have no value below 0.
    has_only_costs = suffix_of(os.fspath(path)) in COSTS_ONLY
    if certificate is not None:
        veripb = trivial.NOTHING_PROVED if has_only_costs else trivial.NO_CONCLUSION
        with atomic_output(certificate, [path], stopper.gives_up) as sink:
            sink.write(veripb if is_veripb(certificate) else nothing_proved())
    note = f"stopped early, before the formula was read whole: {stopper.reason}"
    return Result(
        status=Status.UNKNOWN,
        cost=None,
        lower=0 if has_only_costs else None,
        model=None,
        falsified=(),
        engine="none",
        notes=(note,),
    )
