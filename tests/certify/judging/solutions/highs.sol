Model status
Optimal

# Primal solution values
Feasible
Objective 2023.933333333326
Objective_bound 2023.933333333326
MIP_rel_gap 0
# Columns 6
chairs 46
shelves 22
tables 0
overtime 0
second_shift 1
surplus -12
# Rows 3
carpentry 103
timber 786
stock -150

# Dual solution values
None

# Basis
HiGHS_basis_file v2
None
