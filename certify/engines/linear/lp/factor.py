# cython: boundscheck=False, cdivision=True
"""The LU factors of a simplex basis, with updates in product form.

The basis has one variable for each row. Variables from `columns.lines` on are the rows' slacks,
whose columns are those of the identity. Factorising moves each variable to the position of its
pivot row, so that no permutation is needed when a system is solved.

An *eta* is an elementary matrix, stored as one line. Its first entry gives the pivot row and the
inverse of the pivot, and the others are the rest of that column.

In a large program, most entries of a solution are often 0. The rows are therefore cut into *blocks*
in the order of their pivots. A *sparse* solve marks each block in which it writes, and passes over
the others.
"""

from certify.engines.common.arrays import ints
from certify.engines.common.vector import Vector
from certify.engines.linear.lp.constants import TINY
from certify.engines.linear.lp.sparse import Sparse, doubles
from formats.quick_typing import Any

LEAST_PIVOT = 1e-10  # a column with no larger entry left depends on the earlier ones
THRESHOLD = 0.1  # a pivot is at least this share of the largest entry that could be chosen
MOST_UPDATES = 100  # and one more for every so many rows:
ROWS_PER_UPDATE = 25
BLOCK = 16  # rows
WINDOW = 100  # the columns among which the shortest is sought
FREE = -1  # in place of the variable, for a row that has no pivot yet


class Factor:
    """`ticks` counts the entries that were visited."""

    def __init__(self) -> None:
        self.lower, self.upper, self.upper_rows = Sparse(), Sparse(), Sparse()
        self.updates = Sparse()
        self.kernel, self.kernel_rows = Sparse(), Sparse()
        self.variables, self.touched = Vector(), Vector()
        # The columns with one entry left, and those that are alone in some row.
        self.singletons, self.row_singletons = Vector(), Vector()
        self.left = Vector()  # the kernel's columns, less some of those that are done
        self.order = Vector()  # the rows, in the order in which they got their pivots
        self.rows = -1
        self.builds = self.ticks = self.build_ticks = self.update_ticks = 0

    def is_worn(self) -> bool:
        """Whether the updates have by now cost more than factorising again would."""
        return (
            self.updates.lines >= MOST_UPDATES + self.rows // ROWS_PER_UPDATE
            or self.update_ticks > self.build_ticks
        )

    def build(self, columns: Sparse, basics: Any, rows: int) -> int:
        """Reorders `basics`. A variable that makes the basis singular gives way to a slack."""
        started = self.ticks
        self._clear(rows)
        self.variables.size = 0
        for position in range(rows):
            if basics[position] < columns.lines:
                self.variables.push(basics[position])
            else:
                self.pivoted[basics[position] - columns.lines] = basics[position]
                self.order.push(basics[position] - columns.lines)
        self.first_line = self.order.size  # the place in `order` of the first line of `upper`
        self._count_kernel(columns)
        for _ in range(self.variables.size):
            self._eliminate(columns, self._next_column())
        for row in range(rows):
            if self.pivoted[row] == FREE:
                self.pivoted[row] = columns.lines + row
                self.order.push(row)
            basics[row] = self.pivoted[row]
        for place in range(rows):
            self.blocks[self.order.items[place]] = place // BLOCK
        self.upper_rows.transpose(self.upper, rows)
        for entry in range(self.upper_rows.size):
            self.upper_rows.indexes[entry] = self.pivot_rows[self.upper_rows.indexes[entry]]
        self.ticks += 12 * rows + 6 * self.upper.size + 200
        self.build_ticks, self.update_ticks = 2 * (self.ticks - started) + 2 * columns.size, 0
        return 0

    def _clear(self, rows: int) -> int:
        if rows != self.rows:
            self.rows, self.work, self.listed = rows, doubles(rows), ints(rows)
            self.pivoted, self.row_counts, self.column_counts = ints(rows), ints(rows), ints(rows)
            self.inverses, self.pivot_rows = doubles(rows), ints(rows)
            self.blocks, self.marks = ints(rows), ints(rows // BLOCK + 1)
        for row in range(rows):
            self.pivoted[row], self.inverses[row] = FREE, 1.0
        self.lower.clear()
        self.upper.clear()
        self.updates.clear()
        self.order.size = self.singletons.size = self.row_singletons.size = self.left.size = 0
        self.first_filling = -1
        self.builds += 1
        return 0

    def _count_kernel(self, columns: Sparse) -> int:
        """The kernel is the part of the basis that is left without the slacks and their rows."""
        kernel = self.kernel
        kernel.clear()
        for place in range(self.variables.size):
            start = columns.starts[self.variables.items[place]]
            end = columns.starts[self.variables.items[place] + 1]
            kernel.reserve(end - start, 1)
            for entry in range(start, end):
                if self.pivoted[columns.indexes[entry]] == FREE:
                    kernel.push(columns.indexes[entry], 0.0)
            kernel.end_line()
            self.column_counts[place] = kernel.size - kernel.starts[place]
            if self.column_counts[place] == 1:
                self.singletons.push(place)
            else:
                self.left.push(place)
        self.kernel_rows.transpose(kernel, self.rows)
        for row in range(self.rows):
            self.row_counts[row] = self.kernel_rows.starts[row + 1] - self.kernel_rows.starts[row]
            if self.row_counts[row] == 1:
                self._note_row_singleton(row)
        self.ticks += 12 * kernel.size
        return 0

    def _note_row_singleton(self, row: int) -> int:
        for entry in range(self.kernel_rows.starts[row], self.kernel_rows.starts[row + 1]):
            if self.column_counts[self.kernel_rows.indexes[entry]] >= 0:
                return self.row_singletons.push(self.kernel_rows.indexes[entry])
        return 0

    def _next_column(self) -> int:
        """A singleton, which causes no fill, or else a short one. A count of -1 means done."""
        while self.singletons.size or self.row_singletons.size:
            # A column with one entry adds nothing to `lower`, where a solve cannot skip blocks.
            place = self.singletons.pop() if self.singletons.size else self.row_singletons.pop()
            if self.column_counts[place] >= 0:
                return place
        best, least, left, place = 0, self.rows + 1, self.left, self.left.size
        while place > max(0, left.size - WINDOW) and least > 2:
            place -= 1
            count = self.column_counts[left.items[place]]
            if count < 0:
                left.size -= 1
                left.items[place] = left.items[left.size]
            elif count < least:
                best, least = left.items[place], count
            self.ticks += 2
        return best

    def _eliminate(self, columns: Sparse, place: int) -> int:
        """Left-looking: the earlier etas are applied to a column when its turn comes."""
        work, touched, variable = self.work, self.touched, self.variables.items[place]
        touched.size = 0
        for entry in range(columns.starts[variable], columns.starts[variable + 1]):
            work[columns.indexes[entry]] = columns.values[entry]
            self.listed[columns.indexes[entry]] = True
            touched.push(columns.indexes[entry])
        if self.first_filling >= 0:
            self._apply_lower()
        self.column_counts[place] = -1
        pivot = self._choose_pivot()
        if pivot != FREE:
            self.pivoted[pivot] = variable
            self._store(pivot)
            self._shorten_columns(pivot)
        for entry in range(self.kernel.starts[place], self.kernel.starts[place + 1]):
            row = self.kernel.indexes[entry]
            self.row_counts[row] -= 1
            if self.row_counts[row] == 1 and self.pivoted[row] == FREE:
                self._note_row_singleton(row)
        for entry in range(touched.size):
            work[touched.items[entry]], self.listed[touched.items[entry]] = 0.0, False
        self.ticks += 10 * touched.size + 30
        return 0

    def _apply_lower(self) -> int:
        lower, work, listed = self.lower, self.work, self.listed
        starts, indexes, values = lower.starts, lower.indexes, lower.values
        for eta in range(self.first_filling, lower.lines):
            factor = work[indexes[starts[eta]]]
            if abs(factor) > TINY:
                for entry in range(starts[eta] + 1, starts[eta + 1]):
                    if not listed[indexes[entry]]:
                        listed[indexes[entry]] = True
                        self.touched.push(indexes[entry])
                    work[indexes[entry]] -= factor * values[entry]
                self.ticks += 2 * (starts[eta + 1] - starts[eta])
        self.ticks += lower.lines - self.first_filling
        return 0

    def _choose_pivot(self) -> int:
        """Among the entries that are large enough, the one whose row has the fewest left."""
        largest, best, fewest = 0.0, FREE, 0
        for entry in range(self.touched.size):
            if self.pivoted[self.touched.items[entry]] == FREE:
                largest = max(largest, abs(self.work[self.touched.items[entry]]))
        for entry in range(self.touched.size):
            row = self.touched.items[entry]
            size, count = abs(self.work[row]), self.row_counts[row]
            # A row that no later column uses makes no entry grow, so any size will do there.
            is_alone = count == 1 and self.first_filling < 0
            is_large = size > LEAST_PIVOT and (is_alone or size >= THRESHOLD * largest)
            if self.pivoted[row] == FREE and is_large:
                is_larger = best != FREE and count == fewest and size > abs(self.work[best])
                if best == FREE or count < fewest or is_larger:
                    best, fewest = row, count
        return best

    def _store(self, pivot: int) -> int:
        lower, upper, touched = self.lower, self.upper, self.touched
        inverse = self.inverses[pivot] = 1 / self.work[pivot]
        lower.reserve(touched.size, 1)
        upper.reserve(touched.size, 1)
        lower.push(pivot, 1.0)
        for entry in range(touched.size):
            row = touched.items[entry]
            if row != pivot and abs(self.work[row]) > TINY:
                if self.pivoted[row] == FREE:
                    lower.push(row, self.work[row] * inverse)
                else:
                    upper.push(row, self.work[row])
        self.pivot_rows[upper.lines] = pivot
        upper.end_line()
        if lower.size == lower.starts[lower.lines] + 1:
            lower.size -= 1
        else:
            if self.first_filling < 0 and self.row_counts[pivot] > 1:
                self.first_filling = lower.lines  # No later column meets the etas before this one.
            lower.end_line()
        return self.order.push(pivot)

    def _shorten_columns(self, pivot: int) -> int:
        for entry in range(self.kernel_rows.starts[pivot], self.kernel_rows.starts[pivot + 1]):
            place = self.kernel_rows.indexes[entry]
            if self.column_counts[place] > 0:
                self.column_counts[place] -= 1
                if self.column_counts[place] == 1:
                    self.singletons.push(place)
        return 0

    def update(self, position: int, column: Any, rows: Any, length: int) -> int:
        """Replaces the variable at this position.

        `column` is the new one's, after `solve`, and has its entries in `rows[:length]`.
        """
        updates = self.updates
        updates.reserve(length + 1, 1)
        indexes, values, size = updates.indexes, updates.values, updates.size + 1
        indexes[size - 1], values[size - 1] = position, 1 / column[position]
        for place in range(length):
            if rows[place] != position:
                indexes[size], values[size] = rows[place], column[rows[place]]
                size += 1
        updates.size = size
        updates.end_line()
        self.update_ticks += 2 * size
        return 0

    def mark(self, row: int) -> None:
        """Before a sparse solve, for each row in which the vector has an entry."""
        self.marks[self.blocks[row]] = True

    def mark_line(self, lines: Sparse, line: int) -> None:
        for entry in range(lines.starts[line], lines.starts[line + 1]):
            self.mark(lines.indexes[entry])

    def gather(self, vector: Any, rows: Any, is_sparse: bool) -> int:
        """After a solve: lists the rows that have an entry, and counts them. Noise becomes 0."""
        count = 0
        for block in range(self.rows // BLOCK + 1):
            if self.marks[block] or not is_sparse:
                self.marks[block] = False
                self.ticks += 2 * BLOCK
                for place in range(block * BLOCK, min(self.rows, (block + 1) * BLOCK)):
                    row = rows[count] = self.order.items[place]
                    is_entry = abs(vector[row]) > TINY
                    vector[row], count = vector[row] * is_entry, count + is_entry
        self.ticks += 2 * self.rows // BLOCK
        return count

    def solve(self, vector: Any, is_sparse: bool) -> None:
        """Multiplies the vector by the basis's inverse, in place. The field calls this FTRAN."""
        self._apply(self.lower, vector, is_sparse)
        upper, first, visited = self.upper, self.first_line, 0
        for block in range((first + upper.lines) // BLOCK, first // BLOCK - 1, -1):
            if is_sparse and not self.marks[block]:
                continue
            visited += BLOCK
            start, end = (
                max(0, block * BLOCK - first),
                min(upper.lines, (block + 1) * BLOCK - first),
            )
            for line in range(end - 1, start - 1, -1):
                row = self.pivot_rows[line]
                if abs(vector[row]) > TINY:
                    factor = vector[row] = vector[row] * self.inverses[row]
                    for entry in range(upper.starts[line], upper.starts[line + 1]):
                        vector[upper.indexes[entry]] -= factor * upper.values[entry]
                    visited += 4 + upper.starts[line + 1] - upper.starts[line]
                    if is_sparse:
                        self.mark_line(upper, line)
        self.ticks += visited
        self._apply(self.updates, vector, is_sparse)

    def _apply(self, etas: Sparse, vector: Any, is_sparse: bool) -> None:
        visited = etas.lines
        for eta in range(etas.lines):
            start, end = etas.starts[eta], etas.starts[eta + 1]
            row = etas.indexes[start]
            if abs(vector[row]) > TINY:
                factor = vector[row] = vector[row] * etas.values[start]
                for entry in range(start + 1, end):
                    vector[etas.indexes[entry]] -= factor * etas.values[entry]
                visited += 4 + end - start
                if is_sparse:
                    self.mark_line(etas, eta)
        self.ticks += visited

    def solve_transposed(self, vector: Any, is_sparse: bool) -> None:
        """The same for the transposed basis, which the field calls BTRAN."""
        self._apply_transposed(self.updates, vector, is_sparse)
        lines, visited = self.upper_rows, 0
        for block in range(self.rows // BLOCK + 1):
            if is_sparse and not self.marks[block]:
                continue
            visited += BLOCK
            for place in range(block * BLOCK, min(self.rows, (block + 1) * BLOCK)):
                row = self.order.items[place]
                if abs(vector[row]) > TINY:
                    factor = vector[row] = vector[row] * self.inverses[row]
                    for entry in range(lines.starts[row], lines.starts[row + 1]):
                        vector[lines.indexes[entry]] -= factor * lines.values[entry]
                    visited += 4 + lines.starts[row + 1] - lines.starts[row]
                    if is_sparse:
                        self.mark_line(lines, row)
        self.ticks += visited
        self._apply_transposed(self.lower, vector, is_sparse)

    def _apply_transposed(self, etas: Sparse, vector: Any, is_sparse: bool) -> None:
        for eta in range(etas.lines - 1, -1, -1):
            start = etas.starts[eta]
            total = vector[etas.indexes[start]]
            for entry in range(start + 1, etas.starts[eta + 1]):
                total -= vector[etas.indexes[entry]] * etas.values[entry]
            vector[etas.indexes[start]] = total * etas.values[start]
            if is_sparse and total:
                self.mark(etas.indexes[start])
        self.ticks += etas.size + 3 * etas.lines
