"""Turns third-party certificates into steps for the kernel, or for the checker of refutations.

Nothing here is trusted. It proposes steps and only the checkers apply them, so a fault here can
refuse a good proof but cannot accept a bad one.
"""
