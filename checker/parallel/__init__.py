"""Checks a certificate in parts, on several processes or machines.

The text is cut into consecutive *parts*, at any lines. A worker reaches the state before its part
by replaying the *outline* of all that came earlier, in which a closed scope is only its `assume`,
`model`, `top` and `close` or `leave` lines. That is the true state if every earlier part is valid,
so a part's result counts only after all of those have passed.
"""
