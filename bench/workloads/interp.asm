. An interpreter for a stack machine, with a table of handlers. Its program sums the steps of Collatz walks.
INTERP  START   0
FIRST   LDB     #STACK
        CLEAR   T
FETCH   RMO     T,X
        CLEAR   A
        LDCH    CODE,X
        LDS     #1
        ADDR    S,T
        MUL     #3
        RMO     A,X
        LDA     TABLE,X
        STA     HANDLER
        LDS     #3
        J       @HANDLER

. Loads the byte after the operation.
ARG     RMO     T,X
        LDA     #1
        ADDR    A,T
        LDCH    CODE,X
        RSUB
PUSHA   RMO     B,X
        STA     0,X
        ADDR    S,B
        J       FETCH
POPA    SUBR    S,B
        RMO     B,X
        LDA     0,X
        RSUB

LIT     JSUB    ARG
        J       PUSHA
GET     JSUB    ARG
        RMO     A,X
        LDA     VARS,X
        J       PUSHA
PUT     JSUB    POPA
        STA     TEMP
        JSUB    ARG
        RMO     A,X
        LDA     TEMP
        STA     VARS,X
        J       FETCH
PLUS    JSUB    POPA
        STA     TEMP
        JSUB    POPA
        ADD     TEMP
        J       PUSHA
TIMES   JSUB    POPA
        STA     TEMP
        JSUB    POPA
        MUL     TEMP
        J       PUSHA
HALF    JSUB    POPA
        SHIFTR  A,1
        J       PUSHA
ODD     JSUB    POPA
        AND     #1
        J       PUSHA
LESS    JSUB    POPA
        STA     TEMP
        JSUB    POPA
        COMP    TEMP
        LDA     #1
        JLT     PUSHA
        CLEAR   A
        J       PUSHA
UNLESS  JSUB    POPA
        COMP    #0
        JSUB    ARG
        JGT     FETCH
        RMO     A,T
        J       FETCH
GOTO    JSUB    ARG
        RMO     A,T
        J       FETCH
STOP    JSUB    POPA
        WRHEX   01
        LDA     #10
        WD      #1
HALT    J       HALT

TABLE   WORD    LIT,GET,PUT,PLUS,TIMES,HALF,ODD,LESS,UNLESS,GOTO,STOP
HANDLER RESW    1
TEMP    RESW    1
. The variables at 0, 3 and 6 are the start, the walker and the sum.
. start += 1; walker = start
CODE    BYTE    X'0100000103020001000203'
. unless 1 < walker go to the last line; sum += 1; unless odd skip a line
        BYTE    X'0001010307083101060001030206010306082A'
. walker = walker * 3 + 1; go to the second line
        BYTE    X'01030003040001030203090B'
. halve walker; go to the second line
        BYTE    X'0103050203090B'
. unless 4000 < start go to the first line; stop with sum
        BYTE    X'0028006404010007080001060A'
VARS    RESW    3
STACK   RESW    16
        END     FIRST
