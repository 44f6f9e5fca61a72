"""The files of instances.tsv, with no options and on one CPU, beside their peers."""

import shutil
import sys
from collections import Counter
from functools import partial

from tests.benchmarks import peers, tables
from tests.benchmarks.bench import Certified, put_between_markers
from tests.benchmarks.instances import available, listed
from tests.benchmarks.results import KINDS, results_of
from tests.benchmarks.runs import EARLIER, HEADER, OURS, RECORDED, Run, append_run, read_runs
from tests.benchmarks.targets import targets
from tests.support.commands import ROOT, lines_of

DATA = ROOT / "build/comparison.tsv"
SHORT_LIMIT = 10  # Seconds for every peer but a file's first, which has the file's own limit.
START_UPS = 21  # Start-up takes milliseconds, so it is measured this many times.
EARLIER_KINDS = "dense", "wcsp"  # An earlier maxcert is run on these.


def comparison(bench):
    arguments = bench.arguments
    data = arguments.data or (RECORDED if arguments.recorded else DATA)
    rows = [row for row in listed(*KINDS) if _is_chosen(row, arguments)]
    if not rows:
        sys.exit("no file of the list fits these filters")
    if not arguments.recorded:
        _measure_all(bench, rows, data)
    runs = read_runs(data)
    results = results_of(listed(*KINDS) if arguments.write else rows, runs)
    if arguments.write:
        if not data.samefile(RECORDED):
            shutil.copyfile(data, RECORDED)
        put_between_markers(ROOT / "README.md", "headline", tables.headline(results))
        tables.draw(results, ROOT / "docs/cactus.png")
    bench.missed_target = targets(results).missed or any(each.fault() for each in results)
    return tables.summary(results)


def _is_chosen(row, arguments):
    return (
        row["kind"] in (arguments.kinds or KINDS)
        and arguments.half in (None, row["half"])
        and any(name in row["file"] for name in arguments.names or [""])
        and not (arguments.skip_hopeless_files and OURS in row["hopeless"])
    )


def _measure_all(bench, rows, data):
    if not data.exists():
        data.parent.mkdir(parents=True, exist_ok=True)
        data.write_text(HEADER, encoding="utf-8")
    elif not bench.arguments.resume:
        sys.exit(f"{data} exists. Give --resume to keep its runs and add the rest, or delete it.")
    runs, solvers = read_runs(data), {"python"}
    wanted = {name for row in rows for name in _peers_of(row, bench.arguments)}
    solvers |= {name for name in peers.PEERS if name in wanted and peers.is_installed(bench, name)}
    rows = [
        row
        | {"plan": _plan(row, bench.arguments, solvers)}
        | {"runs": [run for run in runs if run.file == row["file"]]}
        for row in rows
    ]
    # Every file is made ready before anything is timed. Work in this process would hold Python's
    # global lock, and so delay the thread that stops the clock for another CPU.
    rows = available([row for row in rows if _next_run(row)], bench.folder)
    for row in rows:
        if any(solver in peers.PEERS for solver, _ in _runs_to_do(row)):
            row["plain"] = peers.plain_copy(row["local"])
    bench.map(partial(_measure, data), rows)


def _peers_of(row, arguments):
    hopeless = [name for name in row["hopeless"] if name != OURS]
    return row["peers"] + (hopeless if arguments.every_peer else [])


def _plan(row, arguments, installed):
    """The solver and the seed of each run on a file, in order."""
    plan = [(name, None) for name in _peers_of(row, arguments) if name in installed]
    if row["kind"] == "start-up":
        return [*plan, (OURS, 0)] * START_UPS
    ours = [OURS, EARLIER] if arguments.release and row["kind"] in EARLIER_KINDS else [OURS]
    return plan + [(solver, seed) for seed in range(arguments.seeds) for solver in ours]


def _runs_to_do(row):
    done = Counter((run.solver, run.seed) for run in row["runs"])
    for planned in row["plan"]:
        done[planned] -= 1
        if done[planned] < 0:
            yield planned


def _next_run(row):
    """None if no run is left. Seeds after 0 are tried only on a file that some run has solved."""
    is_solved = any(run.outcome == "solved" for run in row["runs"])
    return next(((name, seed) for name, seed in _runs_to_do(row) if is_solved or not seed), None)


def _measure(data, bench, row):
    # GNU time's own start would be a noticeable share of Python's.
    bench.measures_memory = row["kind"] != "start-up"
    while planned := _next_run(row):
        solver, seed = planned
        if solver == "python":
            seconds = bench.time([bench.python, "-c", "pass"]).seconds
            run = Run(row["file"], solver, None, row["limit"], "solved", seconds)
        elif solver in peers.PEERS:
            limit = row["limit"] if row["peers"][:1] == [solver] else SHORT_LIMIT
            run = peers.run_peer(bench, solver, row, limit)
        else:
            run = _run_maxcert(bench, solver, row, seed)
        row["runs"].append(run)
        append_run(data, run)
        print(run.line(), end="", file=sys.stderr, flush=True)


def _run_maxcert(bench, solver, row, seed):
    """The run is stopped by Ctrl-C, since `--time-limit` would change how it spends its time."""
    command = bench.command if solver == OURS else bench.arguments.release
    path, proof, limit = row["local"], bench.certificate, row["limit"]
    proof.unlink(missing_ok=True)
    words = [command, "solve", path, "-o", proof, *(["--seed", seed] if seed else [])]
    solving = bench.time(words, limit, interrupt=True)
    run = Run(row["file"], solver, seed, limit, "unfinished")
    if solving is None:
        return run
    run = run._replace(seconds=solving.seconds, megabytes=solving.megabytes)
    in_time = solving.seconds <= limit
    checking = bench.time([command, "check", path, proof]) if proof.exists() else None
    if checking:
        run = run._replace(check_seconds=checking.seconds, check_megabytes=checking.megabytes)
        verdict = "".join(lines_of(checking.output, "s"))
        if not verdict.startswith("VERIFIED"):
            print(f"{row['file']}: the certificate is refused\n{checking.output}", file=sys.stderr)
            return run._replace(outcome="refused")
        certified = Certified(solving, checking, None, verdict)
        run = run._replace(lower=certified.bounds[0], upper=certified.bounds[1])
        if in_time and certified.solved:
            return run._replace(outcome="solved")
    if in_time:
        print(f"{row['file']}: {solver} ended unfinished\n{solving.output[-500:]}", file=sys.stderr)
    return run._replace(outcome="failed" if in_time else "unfinished")
