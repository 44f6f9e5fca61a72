"""Divides the search tree into cubes, has them proved apart, and joins the proofs."""
