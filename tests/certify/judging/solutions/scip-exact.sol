solution status: optimal solution found
objective value:                 1011966666666663/500000000000
second_shift                                        1 	(obj:-40)
shelves                                            22 	(obj:41333333333333/1000000000000)
surplus                                           -12 	(obj:0)
chairs                                             46 	(obj:251/10)
