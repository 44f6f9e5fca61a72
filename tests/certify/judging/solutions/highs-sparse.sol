Model status
Optimal

# Primal solution values
Feasible
Objective 2023.933333333326
Objective_bound 2023.933333333326
MIP_rel_gap 0
# Columns -4 sparse
chairs 46 0
shelves 22 1
second_shift 1 4
surplus -12 5
