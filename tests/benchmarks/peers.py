"""The solvers that maxcert is compared with: how each is started, and what it is given to read."""

import re
import shutil
import sys
from pathlib import Path
from typing import NamedTuple

from formats import read_formula, write_formula
from formats.values.weight import HARD
from tests.benchmarks.runs import Run

PROVED = r"^o (\S+)(?=(?s:.*)^s OPTIMUM FOUND)"
UNSATISFIABLE = r"^(s UNSATISFIABLE|No solution in)"  # The second is toulbar2's wording.
# With cuts, presolving or conflict analysis, SCIP's certificates need another program's help.
SCIP_COMMANDS = (
    "set exact enable TRUE",
    "set certificate filename proof.vipr",
    "set presolving emphasis off",
    "set separating emphasis off",
    "set conflict enable FALSE",
    "read {}",
    "optimize",
    "quit",
)


class Peer(NamedTuple):
    words: list[str]  # The command, with {} for the file. A script is one of this folder's.
    optimum: str = PROVED  # The last match of this pattern in the output is the optimum.
    package: str | None = None  # The Python package that a script needs.
    checker: str | None = None  # The command that checks the peer's certificate.


PEERS = {
    "UWrMaxSat": Peer(["uwrmaxsat", "-v0", "-no-bin", "-no-sat", "-m", "-nm", "{}"]),
    "WMaxCDCL": Peer(["wmaxcdcl.py", "{}"], package="hermax"),
    "MaxSatz": Peer(["maxsatz", "{}", "-l"], r"^c Optimal Solution = (\d+)"),
    "toulbar2": Peer(["toulbar2", "{}"], r"^Optimum: (\d+)"),
    "pytoulbar2": Peer(["toulbar2.py", "{}"], package="pytoulbar2"),
    "HiGHS": Peer(["highs.py", "{}"], package="highspy"),
    "SCIP": Peer(
        ["scip", *(word for command in SCIP_COMMANDS for word in ("-c", command))],
        r"optimal solution found(?s:.*)^Primal Bound +: (\S+)",
        checker="viprchk",
    ),
}


def is_installed(bench, name):
    """Says what is missing, if anything is."""
    peer = PEERS[name]
    if peer.package:
        imported = bench.time([bench.python, "-c", f"import {peer.package}; print('found')"])
        lacking = [] if imported and imported.output.endswith("found\n") else [peer.package]
    else:
        commands = filter(None, [peer.words[0], peer.checker])
        lacking = [command for command in commands if not shutil.which(command)]
    if lacking:
        place = f"cannot be imported by {bench.python}" if peer.package else "is not on the PATH"
        print(f"{name} is left out: {lacking[0]} {place}.", file=sys.stderr)
    return not lacking


def plain_copy(path):
    """The file as the peers get it. They read neither OPB nor every dialect of WCNF."""
    if path.suffix == ".opb":
        write_formula(path, copy := path.with_name(f"{path.name}.lp"))
        return copy
    if path.suffix not in (".cnf", ".wcnf"):
        return path
    formula = read_formula(path)
    top = 1 + sum(weight for weight in formula.weights if weight is not HARD)
    words, starts = list(map(str, formula.signed)), formula.starts
    lines = [
        f"{top if weight is HARD else weight} {' '.join(words[starts[i] : starts[i + 1]])} 0"
        for i, weight in enumerate(formula.weights)
        if weight != 0
    ]
    copy = path.with_name(f"{path.name}.plain.wcnf")
    copy.write_text("\n".join([f"p wcnf {formula.variables} {len(lines)} {top}", *lines, ""]))
    return copy


def run_peer(bench, name, row, limit):
    """Runs a peer on `row["plain"]`, and its checker if it has one."""
    peer, run = PEERS[name], Run(row["file"], name, None, limit, "unfinished")
    (bench.folder / "proof.vipr").unlink(missing_ok=True)
    solving = bench.time(_command(bench, peer, row["plain"]), limit)
    if solving is None:
        return run
    run = run._replace(outcome="failed", seconds=solving.seconds, megabytes=solving.megabytes)
    if found := re.findall(peer.optimum, solving.output, re.M):
        optimum = found[-1]
    elif re.search(UNSATISFIABLE, solving.output, re.M):
        optimum = "inf"
    else:
        print(f"{row['file']}: {name} gave no answer\n{solving.output[-500:]}", file=sys.stderr)
        return run
    if peer.checker:
        checking = bench.time([peer.checker, "proof.vipr"])
        if not (checking and "Successfully verified" in checking.output):
            print(f"{row['file']}: {peer.checker} does not confirm {name}", file=sys.stderr)
            return run
        run = run._replace(check_seconds=checking.seconds, check_megabytes=checking.megabytes)
    return run._replace(outcome="solved", lower=optimum, upper=optimum)


def _command(bench, peer, path):
    # The file gets a short name in the working folder, since SCIP splits its commands at spaces.
    link = bench.folder / f"plain{path.suffix}"
    link.unlink(missing_ok=True)
    link.symlink_to(path)
    program, *words = (word.format(link.name) for word in peer.words)
    if peer.package:
        return [bench.python, "-P", Path(__file__).with_name(program), *words]
    return [program, *words]
