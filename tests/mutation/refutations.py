"""Mutation testing of the checker of refutations: python -m tests.mutation.refutations"""

import sys
from pathlib import Path
from types import ModuleType

from checker import clausal
from tests.checker.clausal import test_database
from tests.mutation.mutants import mutants
from tests.mutation.run import in_child, report, tests_in

SOURCES = [Path(clausal.__file__).with_name(name) for name in ("database.py", "conclusion.py")]

# The mutants that no proof can tell from the checker, under the reason.
REASONS = {
    "A literal or a hint is never 0.": [
        "database.clauses_of: literal > 0 => literal >= 0",
        "database.clauses_of: 0 => -1",
        "database.clauses_of: literal > 0 => literal >= 0 #2",
        "database.clauses_of: 0 => -1 #3",
        "database.assume: literal < 0 => literal <= 0",
        "database.assume: 0 => 1",
        "database.cite: hint > 0 => hint >= 0",
        "database.cite: 0 => -1",
        "database.require_rat: hint < 0 => hint <= 0",
        "database.require_rat: 0 => 1",
    ],
    "No literal has the code 0, and the trail and the unit are written before they are read.": [
        *(f"database.__init__: 0 => {value} #{nth}" for value in (1, -1) for nth in (4, 5, 6)),
        "database.propagate: 0 => 1 #3",
        "database.propagate: 0 => -1 #3",
    ],
    "A step never ends beyond the array, since its closing 0 was read from it.": [
        "database.__init__: at < len(inputs) => at != len(inputs)",
        "database.run: at < len(steps) => at != len(steps)",
    ],
    "The smaller values cannot occur here, or the branch before has taken them.": [
        "database.add: slot == 0 => slot <= 0",
        "database.add: length == 0 => length <= 0",
        "database.add: length == 0 => length <= 0 #2",
        "database.propagate: not_false == 0 => not_false <= 0",
        "database.propagate: not_false == 1 => not_false <= 1",
        "database.holds: self.starts[slot] != 0 => self.starts[slot] > 0",
        "database.contains: self.cells[place] != 0 => self.cells[place] > 0",
    ],
    "The cell holds either the code or 0.": [
        "database.contains: self.cells[place] == code => self.cells[place] >= code",
    ],
    "None is false too, and is what a function returns anyway.": [
        "database.is_contradictory: return False => pass",
        "database.propagate: return False => pass",
        "conclusion.obstacle: return None => pass",
    ],
    "The search finds nothing when every candidate is named, so it only costs time.": [
        f"database.require_rat: len(named) < self.occurrences[pivot ^ 1] => {other}"
        for other in (
            "True",
            "len(named) <= self.occurrences[pivot ^ 1]",
            "len(named) != self.occurrences[pivot ^ 1]",
        )
    ],
    "The length is 1 or even, so both codes of a variable fit if one does.": [
        "database.assume: 2 * variable + 1 >= len(self.false)"
        " => 2 * variable + 1 > len(self.false)",
        "database.assume: 2 * variable + 1 => 2 * variable",
        "database.assume: 1 => 0",
    ],
    "An array grows at another time or by another amount, and is still long enough.": [
        "database.assume: 2 => 3",
        "database.assume: 1 => 2",
        "database.store: self.used + length >= len(self.cells) => True",
        "database.make_room_for_variable: 4 => 5",
        "database.make_room_for_slot: 2 => 3 #2",
        "database.make_room_for_clause: 2 => 3",
        "database.make_room_for_clause: 2 => 3 #2",
        "database.make_room_for_clause: 2 * (self.used + length) > len(self.cells)"
        " => 2 * (self.used + length) >= len(self.cells)",
    ],
    "The last cell is a 0, as the first is.": ["database.literals: 0 => -1"],
}
EQUIVALENT = {name: reason for reason, names in REASONS.items() for name in names}


def passes(codes, tests):
    """Whether all tests pass on these code objects, which run interpreted."""

    def run():
        for name, code in codes.items():
            module = ModuleType(name)
            exec(code, vars(module))
            setattr(test_database, name, module)
        for test in tests:
            test()

    return in_child(run, seconds=0.3)


def main():
    tests = list(tests_in(test_database))
    for test in tests:  # loads what the tests import, once for all the mutants
        test()
    intact = {path.stem: compile(path.read_text(), path, "exec") for path in SOURCES}
    if not __debug__ or not passes(intact, tests):
        sys.exit("the tests must pass on the intact checker, and run without -O")
    count, survivors = 0, {}
    for path in SOURCES:
        for mutant in mutants(path):
            count += 1
            if passes(intact | {path.stem: mutant.code}, tests):
                survivors[mutant.name] = f"{path.name}:{mutant.line}"
    return report(count, survivors, EQUIVALENT)


if __name__ == "__main__":
    sys.exit(main())
