. The Towers of Hanoi, by recursion. Reads the number of discs from standard input and writes the moves.
HANOI   START   0

. Exchanges two registers through the stack.
SWAP    MACRO   &ONE,&OTHER
        PUSH    &ONE,&OTHER
        POP     &ONE,&OTHER
        MEND

BEGIN   RDDEC   00
        LDS     #C'A'
        LDT     #C'C'
        LDB     #C'B'
        CALL    MOVE
HALT    J       HALT

. Moves A discs from peg S to peg T by way of peg B. It leaves those registers as they were.
MOVE    COMP    #1
        JLT     MOVED
        SUB     #1
        SWAP    T,B
        CALL    MOVE
        SWAP    T,B
        CALL    TELL
        SWAP    S,B
        CALL    MOVE
        SWAP    S,B
        ADD     #1
MOVED   RETURN

TELL    PUSH    A
        RMO     S,A
        WRCHAR  01
        WRSTR   01,C' to '
        RMO     T,A
        WRCHAR  01
        WRLINE  01
        POP     A
        RETURN

        STACK   100
        END     BEGIN
