"""The formula in the user's terms: its constraints, the rules that they form, and its objective.

What a constraint says is always written from the entries that the checker read. Names, labels and a
row's scale are not checked, so they only choose among wordings that mean the same.
"""
