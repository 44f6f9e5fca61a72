Columns
    Index Status        Lower        Upper       Primal         Dual  Type        Name
        0                   0          inf           46               Integer     chairs
        1                   0          inf           22               Integer     shelves
        2                   0          inf           -0               Integer     tables
        3                   0          inf           -0               Integer     overtime
        4                   0            1            1               Integer     second_shift
        5                -inf          inf          -12               Integer     surplus
Rows
    Index Status        Lower        Upper       Primal         Dual  Name
        0                -inf          103          103               carpentry
        1                -inf          790          786               timber
        2                -150         -150         -150               stock

Model status: Optimal

Objective value: 2023.933333333326
Objective bound: 2023.933333333326
MIP rel gap: 0%
