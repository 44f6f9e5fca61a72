"""Prices on the hard constraints, and the bound on the cost that they prove.

Prices come with a bound B, and make this statement. Every assignment within the variables' ranges,
whether it keeps the rules or not, costs at least B less each price times the amount by which its
constraint is broken. That is a Lagrangian bound, so it is true of the integer problem itself.

`relaxation` writes the formula as a linear program, and computes B exactly for any prices. `duals`
asks HiGHS for good ones. `pricing` rounds those to readable numbers, or else takes prices from the
reasons of the proof.
"""
