"""Runs several engines on one formula, and gives the same result on any number of CPUs.

The result is defined by a run on one CPU, in which the engines take turns. A turn is an amount of
counted work, never of time, and `scheduler` decides from the engines' reports alone whose turn
comes next. Further CPUs play turns ahead of that order, and their reports wait until they are due.
"""
