solution status: optimal solution found
objective value:                     2023.93333333333
second_shift                                        1 	(obj:-40)
shelves                                            22 	(obj:41.333333333333)
surplus                                           -12 	(obj:0)
chairs                                             46 	(obj:25.1)
