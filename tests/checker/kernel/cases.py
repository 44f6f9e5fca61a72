"""Every table's cases, by name. Those with rows stand apart."""

from tests.checker.kernel import (
    definition_cases,
    linear_cases,
    resolution_cases,
    row_cases,
    scope_cases,
)


def _tables(*modules):
    return {
        name.lower().replace("assume_row", "assumerow"): table
        for module in modules
        for name, table in vars(module).items()
        if isinstance(table, list)
    }


def _cases(tables):
    return {f"{step}: {case.name}": case for step, table in tables.items() for case in table}


TABLES = _tables(resolution_cases, scope_cases, definition_cases, linear_cases)
ROW_TABLES = _tables(row_cases)
CASES, ROW_CASES = _cases(TABLES), _cases(ROW_TABLES)
