. Counts the lines, words and bytes of standard input, as `wc` does.
WC      START   0

. Adds 1 to a register.
BUMP    MACRO   &REGISTER
        ADDR    L,&REGISTER
        MEND

BEGIN   LDL     #1
        CLEAR   S           . lines
        CLEAR   T           . words
        CLEAR   X           . bytes
BETWEEN RDCHAR  00
        COMP    #C' '
        JGT     NEWWORD
SPACE   COMP    #0          . the end of the input
        JEQ     REPORT
        BUMP    X
        COMP    #10
        JLT     BETWEEN
        JGT     BETWEEN
        BUMP    S
        J       BETWEEN
NEWWORD BUMP    T
INSIDE  BUMP    X
        RDCHAR  00
        COMP    #C' '
        JGT     INSIDE
        J       SPACE

REPORT  RMO     S,A
        WRDEC   01,7
        RMO     T,A
        WRDEC   01,8
        RMO     X,A
        WRDEC   01,8
        WRLINE  01
HALT    J       HALT
        END     BEGIN
