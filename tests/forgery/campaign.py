"""Checks forged and random certificates: python -m tests.forgery.campaign COUNT"""

import argparse
import random
import sys
import tempfile
import traceback
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import lru_cache
from pathlib import Path
from unittest.mock import patch

from formats.proofs import certificate as grammar
from tests.forgery.forgeries import AUTHORS, forgeries
from tests.forgery.judge import judge

FAULTS_SHOWN = 5
SEMANTIC_SHARE = 0.05
PARALLEL_SHARE = 0.001  # each starts processes


def campaign(count, seed, authors=AUTHORS, parallel_share=PARALLEL_SHARE):
    """Gives the counts by (author, kind, whether accepted), and a report for each fault."""
    counts, faults, number = Counter(), [], 0
    # Forgeries of one certificate share most of their lines.
    remembering = patch.object(grammar, "parse_line", lru_cache(4096)(grammar.parse_line))
    with tempfile.TemporaryDirectory() as folder, remembering:
        path = Path(folder, "forged.mcert")
        while counts.total() < count and len(faults) < FAULTS_SHOWN:
            author, rng = authors[number % len(authors)], random.Random(f"{seed}/{number}")
            truth, certificate = None, b""
            try:
                for kind, truth, certificate in forgeries(rng, author):
                    verdict = judge(truth, certificate, path, **_options(rng, parallel_share))
                    assert verdict or kind not in ("intact", "huge weights"), verdict.refusal
                    counts[author, kind, verdict.verified] += 1
            except Exception:
                faults.append(_report(f"{author}, round {seed}/{number}", truth, certificate))
            number += 1
    return counts, faults


def _options(rng, parallel_share):
    if rng.random() < parallel_share:
        return {"jobs": 2}
    return {"replay": "reference", "semantic": True} if rng.random() < SEMANTIC_SHARE else {}


def _report(title, truth, certificate):
    lines = [f"Fault with {title}", traceback.format_exc()]
    if truth is not None:
        formula = truth.formula
        lines.append(f"{formula.variables} variables, ranges {formula.ranges}, top {formula.top}")
        lines += (f"{c.number}: {c.weight}: {' '.join(map(str, c.literals))}" for c in formula)
        lines += (f"{each.weight}: {each.row}" for each in formula.rows)
    return "\n".join([*lines, certificate.decode(errors="backslashreplace")])


def _table(counts, column):
    totals = Counter()
    for key, count in counts.items():
        totals[key[column], key[2]] += count
    for name in sorted({name for name, _ in totals}):
        print(f"{name:24}{totals[name, True]:>10}{totals[name, False]:>10}")
    print()


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.forgery.campaign", description=__doc__)
    parser.add_argument("count", type=int, help="check at least this many certificates")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--authors", nargs="+", choices=sorted(set(AUTHORS)), default=AUTHORS)
    options = parser.parse_args()
    if options.count < 1 or options.jobs < 1:
        parser.error("the count and the jobs must be at least 1")
    counts, faults, share = Counter(), [], -(-options.count // options.jobs)
    with ProcessPoolExecutor(options.jobs) as pool:
        seeds = [f"{options.seed}.{job}" for job in range(options.jobs)]
        for future in [pool.submit(campaign, share, seed, options.authors) for seed in seeds]:
            counts += future.result()[0]
            faults += future.result()[1]
    print(*faults, f"{'':24}{'accepted':>10}{'refused':>10}", sep="\n")
    _table(counts, 0)
    _table(counts, 1)
    print(f"{counts.total()} certificates, {len(faults)} faults")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
