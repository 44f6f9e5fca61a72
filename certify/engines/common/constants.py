"""The special numbers that compiled engines pass to the step writer."""

HARD_WEIGHT = 1 << 61  # Stands for HARD in a machine integer. Two of them still add up in 64 bits.
# In the hints of a core, LEMMA and a literal open a lemma, and END_LEMMA closes it.
LEMMA = -2
END_LEMMA = -3
