NAME          FIXED
ROWS
 L  MAX LOAD
 N  COST
 E  LEVEL
 N  NOTE
 G  IF OPEN
COLUMNS
    MARKER    'MARKER'                 'INTORG'
    BIG BOX   COST               1.5   LEVEL                1
    BIG BOX   MAX LOAD             2   NOTE                 9
    BAG       COST                -2   LEVEL               -1
    BAG       IF OPEN              1
    MARKER    'MARKER'                 'INTEND'
    OPEN      COST                -3
RHS
              COST                -4   LEVEL                1
              MAX LOAD             9   IF OPEN              2
RANGES
    RNG       LEVEL               -3   MAX LOAD            -4
BOUNDS
 UP BND       BIG BOX              8
 LO BND       BAG                 -1
 BV BND       OPEN
INDICATORS
 IF IF OPEN   OPEN      1
ENDATA
