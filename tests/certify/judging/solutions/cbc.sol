Optimal - objective value 2023.93333333
      0 chairs                    46                    25.1
      1 shelves                   22               41.333333
      2 tables                     0                      70
      3 overtime                   0                      -3
      4 second_shift               1                     -40
      5 surplus                  -12                       0
