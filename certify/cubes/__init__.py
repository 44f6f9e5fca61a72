"""Cube and conquer: divides a search tree into cubes, has each proved, and joins the proofs.

A *cube* is a subtree. A worker searches one for a given amount of work, its *slice*, and returns a
proof with *holes* for the branches that it did not search. Each hole becomes a new cube.
"""
