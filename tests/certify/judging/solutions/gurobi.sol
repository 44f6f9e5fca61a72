# Solution for model profit
# Objective value = 2.0239333333333261e+03
chairs 46
shelves 22
tables 0
overtime 0
second_shift 1
surplus -12
