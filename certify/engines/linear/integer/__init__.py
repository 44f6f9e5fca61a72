"""Branch and cut for formulas that have rows, with general integers as single columns.

A *column* is an integer variable of the linear program. It is one of the formula's variables, an
*atom* that is 1 where a threshold `x >= k` holds, or a variable that relaxes a soft constraint.
Column j has two *ends*: 2j is its upper bound, and 2j + 1 is its lower bound, negated. So making
either bound tighter lowers an end, and `end ^ 1` is the opposite one.

All of the proof stands in one scope. A cut needs no rule of its own: its negation is assumed, and
then refuted, either on both sides of a split or by propagation.
"""
