. Reads up to 1000 whole numbers from standard input, and writes them in order, one on a line.
SORT    START   0
MOST    EQU     1000

BEGIN   LDS     #3          . the size of a word
        CLEAR   T           . the bytes of TABLE that are in use
READ    RDDEC   00
        JEQ     WRITE

. Moves the larger numbers up, and puts the new one in the gap.
        RMO     A,B
        RMO     T,X
SHIFT   CLEAR   A
        COMPR   X,A
        JEQ     PLACE
        LDA     TABLE-3,X
        COMPR   A,B
        JLT     PLACE
        STA     TABLE,X
        SUBR    S,X
        J       SHIFT
PLACE   STB     TABLE,X
        ADDR    S,T
        LDA     #3*MOST
        COMPR   T,A
        JLT     READ

WRITE   CLEAR   X
NEXT    COMPR   X,T
HALT    JEQ     HALT
        LDA     TABLE,X
        WRDEC   01
        WRLINE  01
        ADDR    S,X
        J       NEXT

TABLE   RESW    MOST
        END     BEGIN
