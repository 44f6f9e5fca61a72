"""Takes a certificate from the solver to the user's file, by way of the checker."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from typing import NamedTuple, TypeAlias

from certify.conversion.converting import NEEDS_VERIPB
from certify.engines.common.run import EngineError
from certify.portfolio.stopping import Stopper
from certify.solving.suffixes import is_veripb
from checker.verdict import Verdict
from formats import limits
from formats.errors import MaxcertError
from formats.io.files import PathLike, displayed_path, open_input
from formats.io.output import atomic_output, refuse_input_as_output
from formats.io.scratch import is_stream, readable_scratch
from formats.values.formula import Formula

Check: TypeAlias = Callable[[Formula, PathLike], Verdict]


class Delivery(NamedTuple):
    """A certificate on its way to the user. The solver writes to `path`, and then `finish` runs."""

    path: PathLike  # Where the solver is to write.
    finish: Callable[[Check], tuple[Verdict, list[str]]]  # Returns the verdict and notes.


@contextmanager
def open_delivery(
    formula: Formula,
    output: PathLike | None,
    wcnf: PathLike | None,
    stopper: Stopper,
    inputs: Iterable[PathLike | None] = (),
) -> Iterator[Delivery]:
    """Prepares to write and check a certificate.

    The solver writes straight to `output` if that is an ordinary certificate file. Otherwise it
    writes to a temporary file, which is checked, and is copied to the stream or exported to VeriPB
    if the user asked for that.
    """
    for path in filter(None, (output, wcnf)):
        refuse_input_as_output(path, [displayed_path(formula.name), *filter(None, inputs)])
    if wcnf is not None and not is_veripb(output):
        raise MaxcertError(NEEDS_VERIPB)
    if output is not None and not is_veripb(output) and not is_stream(output):
        yield Delivery(output, lambda check: (check(formula, output), []))
        return
    with ExitStack() as stack:
        scratch = stack.enter_context(readable_scratch())
        if output is not None and is_veripb(output):
            from certify.conversion.veripb.exporting import open_export
            from certify.conversion.veripb.open_ranges import require_closable

            require_closable(formula)
            export = stack.enter_context(open_export(formula, scratch, output, wcnf))
            yield Delivery(scratch, lambda _: export())
            return
        sink = output and stack.enter_context(atomic_output(output, (), stopper.gives_up))

        def copy_and_check(check: Check) -> tuple[Verdict, list[str]]:
            if sink:
                with open_input(scratch, limits.CERTIFICATE_BYTES) as source:
                    for block in source.raw_blocks():
                        sink.write(block)
            return check(formula, scratch), []

        yield Delivery(scratch, copy_and_check)


def require_verified(verdict: Verdict) -> None:
    if verdict.refusal:
        raise EngineError(f"the checker refuses our own certificate: {verdict.refusal.reason}")
