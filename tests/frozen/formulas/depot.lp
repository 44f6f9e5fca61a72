\ Decimals, a range, an indicator, implied bounds, and a bound beyond the limit on values
Maximize
 gain: 2.5 trips - 4 open + 0 spare + extra - 0.25 debt + 0.5 trips + 7
Subject To
 fuel: 1.5 trips + 0 open + 2 vans <= 10.25
 shut: open = 0 -> trips + vans <= 1
 -1 <= vans - spare <= 2
 tied: debt + extra - vans = 0
Bounds
 0.5 <= vans <= 3.5
 debt free
 spare <= 3000000000
Generals
 trips vans spare debt
Binaries
 open extra
End
