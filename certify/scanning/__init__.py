"""Reads what the steps of a verified certificate cite, much faster than the grammar can.

Every such pass in `certify` uses this one scanner. It does not share the lexer of `checker.fast`,
because the two have opposite duties. That lexer is trusted, and stays small by declining whatever
is unusual, such as `chain w1 4 8=>0` or a weight of 30 digits. This scanner may decline nothing
that the grammar accepts, but it need not notice any fault, and no verdict rests on it.
"""
