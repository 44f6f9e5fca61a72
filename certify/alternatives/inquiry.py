"""Runs a `whatif`: writes the formula to ask about, solves it, and has both sides checked."""

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import TypeAlias

import attrs

from certify.alternatives.asking import with_conditions
from certify.alternatives.comparison import Comparison, Question
from certify.alternatives.outcome import WhatIf
from certify.conversion.delivery import Check, require_verified
from certify.judging.trial import certify_model
from certify.solving.options import Options
from checker.verdict import Outcome, Verdict
from formats.errors import MaxcertError
from formats.formulas.naming import is_plain_maxsat
from formats.formulas.reading import read_formula
from formats.formulas.writing import write_formula
from formats.io.files import PathLike, displayed_path
from formats.io.output import refuse_input_as_output
from formats.io.scratch import is_stream, readable_scratch
from formats.values.formula import Formula

# Solves a formula into a certificate, and returns whether a signal stopped the run.
Solve: TypeAlias = Callable[[Formula, PathLike, Options], bool]


@attrs.frozen(kw_only=True)
class Inquiry:
    """One `whatif`. The files are those that the user wants to keep, and any may be None."""

    formula: Formula
    conditions: Sequence[str]
    other: bool
    certificate: PathLike | None
    asked_file: PathLike | None
    baseline_file: PathLike | None
    options: Options
    solve: Solve
    check: Check

    def refuse_mistakes(self, inputs: Sequence[PathLike] = ()) -> None:
        """Finds what is wrong with the conditions or the files, before anything is solved."""
        asked = with_conditions(self.formula, self.conditions)
        files = [displayed_path(self.formula.name), *inputs]
        for path in filter(None, (self._path_for(asked), self.certificate, self.baseline_file)):
            if is_stream(path):
                raise MaxcertError("the outputs must be files, since they are read to be checked")
            refuse_input_as_output(path, files)
            files.append(path)

    def run(self, given: Sequence[int] | None) -> tuple[WhatIf, Formula]:
        """Returns the outcome and the formula that was asked about. `given` must be feasible."""
        baseline, options = None, self.options
        if given is not None:
            with _kept(self.baseline_file) as path:
                baseline = certify_model(self.formula, given, path, self.check)
            # If the given model meets the conditions and is optimal, no needless change is shown.
            options = attrs.evolve(options, model=given)
        elif self.other:
            baseline, interrupted = self._optimum(None)
            require_verified(baseline)
            if baseline.model is None and baseline.outcome is not Outcome.UNSATISFIABLE:
                raise MaxcertError("the run was stopped before it had a solution to differ from")
            options = attrs.evolve(options, time_limit=0) if interrupted else options
        asked, file = self._write(baseline.model if self.other and baseline else None)
        with _kept(self.certificate) as path:
            interrupted = self.solve(asked, path, options)
            verdict = self.check(asked, path)
        if baseline is None and verdict and not interrupted:
            # Likewise, the model that meets the conditions is kept if it is optimal here too.
            baseline, _ = self._optimum(verdict.model)
        question = Question(bool(self.conditions), self.other, given is not None)
        return Comparison(self.formula, question, verdict, baseline).outcome(file), asked

    def _optimum(self, start: Sequence[int] | None) -> tuple[Verdict, bool]:
        """Solves and checks the original formula. Also returns whether a signal stopped the run."""
        with _kept(self.baseline_file) as path:
            interrupted = self.solve(self.formula, path, attrs.evolve(self.options, model=start))
            return self.check(self.formula, path), interrupted

    def _write(self, unlike: Sequence[int] | None) -> tuple[Formula, str | None]:
        asked = with_conditions(self.formula, self.conditions, unlike)
        if (path := self._path_for(asked)) is None:
            return asked, None
        try:
            write_formula(asked, path)
        except ValueError as error:
            raise MaxcertError(f"{path}: {error}") from None
        # The verdict is about the file that others will check.
        if (written := read_formula(path)) != asked:
            raise MaxcertError(f"{path}: this format renumbers the formula: name a .rcnf file")
        return written, os.fspath(path)

    def _path_for(self, asked: Formula) -> PathLike | None:
        if self.asked_file is not None or self.certificate is None:
            return self.asked_file
        suffix = "wcnf" if asked.is_boolean and is_plain_maxsat(asked) else "rcnf"
        return f"{os.fspath(self.certificate)}.{suffix}"


@contextmanager
def _kept(path: PathLike | None) -> Iterator[PathLike]:
    """The path, or that of a temporary file if the user keeps none."""
    if path is not None:
        yield path
        return
    with readable_scratch() as scratch:
        yield scratch
