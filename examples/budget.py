"""A participatory budget, from a table of projects to a checked list of those that are funded.

    python examples/budget.py [FOLDER]

The town and its projects in budget.csv are invented. Residents have voted, and the town funds the
projects with the most votes in all that its rules allow. The certificate shows the backers of a
losing project that no other choice does better. It writes budget.rcnf and budget.mcert to FOLDER.
"""

import csv
import sys
from pathlib import Path

import certify
import checker
from formats import Problem, write_formula

BUDGET = 1_500_000
DISTRICT_SHARE = 150_000  # the least that each district gets

with open(Path(__file__).with_name("budget.csv"), encoding="utf-8", newline="") as file:
    projects = list(csv.DictReader(file))

town = Problem()
funded = {row["project"]: town.boolean(row["project"]) for row in projects}


def total(column, rows):
    return sum(int(row[column]) * funded[row["project"]] for row in rows)


town.maximize(total("votes", projects), "Votes for funded projects")
town.require(total("cost", projects) <= BUDGET, f"Spend at most {BUDGET:,}")
for district in sorted({row["district"] for row in projects}):
    spent = total("cost", [row for row in projects if row["district"] == district])
    town.require(spent >= DISTRICT_SHARE, f"{district} gets at least {DISTRICT_SHARE:,}")
for site in sorted({row["site"] for row in projects} - {""}):
    built = sum(funded[row["project"]] for row in projects if row["site"] == site)
    town.require(built <= 1, f"{site} has room for one project")
for row in projects:
    if row["needs"]:
        rule = funded[row["project"]].implies(funded[row["needs"]])
        town.require(rule, f"{row['project']} only with {row['needs']}")

folder = Path(sys.argv[1] if len(sys.argv) > 1 else ".")
write_formula(town, folder / "budget.rcnf")
certify.solve(town, folder / "budget.mcert")
verdict = checker.check(folder / "budget.rcnf", folder / "budget.mcert")
decision = town.solution(verdict)
for row in projects:
    if decision[row["project"]]:
        print(f"{row['project']:30}{int(row['cost']):>9,}{int(row['votes']):>7,} votes")
print(f"These cost {decision[total('cost', projects)]:,} and have {decision.objective:,} votes.")
print(f"Verified: no choice has more than {verdict.upper:,} votes.")
