"""Every table's cases, by name."""

from tests.checker.kernel import (
    definition_cases,
    linear_cases,
    resolution_cases,
    row_cases,
    scope_cases,
)

TABLES = {
    name.lower().replace("assume_row", "assumerow"): table
    for module in (resolution_cases, scope_cases, definition_cases, linear_cases, row_cases)
    for name, table in vars(module).items()
    if isinstance(table, list)
}
CASES = {f"{step}: {case.name}": case for step, table in TABLES.items() for case in table}
