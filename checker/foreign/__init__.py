"""Turns third-party certificates into steps for the kernel.

Nothing here is trusted. A translator reads the state and proposes steps; only the kernel applies
them, so a fault here can refuse a good proof but cannot accept a bad one.
"""
