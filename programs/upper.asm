. Plain SIC: run it with --sic. Copies standard input to standard output in capital letters.
UPPER   START   1000
NEXT    RDCHAR  00
        COMP    ZERO
        JEQ     HALT
        COMP    SMALLA
        JLT     WRITE
        COMP    SMALLZ
        JGT     WRITE
        SUB     GAP
WRITE   WRCHAR  01
        J       NEXT
HALT    J       HALT
ZERO    WORD    0
SMALLA  WORD    97
SMALLZ  WORD    122
GAP     WORD    32
        END     NEXT
