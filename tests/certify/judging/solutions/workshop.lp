Maximize
 profit: 25.1 chairs + 41.333333333333 shelves + 70 tables - 3 overtime - 40 second_shift
Subject To
 carpentry: 1.5 chairs + 2 shelves + 4 tables - 10 second_shift <= 103
 timber: 8 chairs + 19 shelves + 30 tables + overtime <= 790
 stock: surplus - 3 chairs + tables = -150
Bounds
 surplus free
Generals
 chairs shelves tables overtime surplus
Binaries
 second_shift
End
