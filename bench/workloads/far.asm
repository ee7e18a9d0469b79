. Life on a board of 256 by 256, for 120 generations. The boards lie far from the code and need format 4;
. the variables lie beyond them and are reached through B. SUM = SUM * 31 + the population of each generation.
FAR     START   0
FIRST   +LDB    #SUM
        BASE    SUM
        CLEAR   X
SOW     LDA     SEED
        +MUL    #214013
        +ADD    #731011
        STA     SEED
        SHIFTR  A,16
        AND     #1
        +STCH   BOARD,X
        TIX     CELLS
        JLT     SOW
AGAIN   CLEAR   X
        STX     ALIVE
CELL    CLEAR   A
        +LDCH   BOARD-257,X
        RMO     A,S
        +LDCH   BOARD-256,X
        ADDR    A,S
        +LDCH   BOARD-255,X
        ADDR    A,S
        +LDCH   BOARD-1,X
        ADDR    A,S
        +LDCH   BOARD+1,X
        ADDR    A,S
        +LDCH   BOARD+255,X
        ADDR    A,S
        +LDCH   BOARD+256,X
        ADDR    A,S
        +LDCH   BOARD+257,X
        ADDR    A,S
        +LDCH   BOARD,X
        +JSUB   RULE
        +STCH   NEXT,X
        ADD     ALIVE
        STA     ALIVE
        TIX     CELLS
        JLT     CELL
        CLEAR   X
COPY    +LDCH   NEXT,X
        +STCH   BOARD,X
        TIX     CELLS
        JLT     COPY
        LDA     SUM
        MUL     #31
        ADD     ALIVE
        STA     SUM
        LDA     ROUND
        ADD     #1
        STA     ROUND
        COMP    #120
        JLT     AGAIN
        LDA     SUM
        WRHEX   01
        LDA     #10
        WD      #1
HALT    J       HALT
. The cell in A, with S neighbours, lives on if its own bit and theirs together make 3.
RULE    STS     AROUND
        OR      AROUND
        COMP    #3
        JEQ     LIVES
        CLEAR   A
        RSUB
LIVES   LDA     #1
        RSUB
        RESB    200000
BOARD   RESB    65536
        RESB    300000
NEXT    RESB    65536
SUM     WORD    0
SEED    WORD    12345
CELLS   WORD    65536
ROUND   WORD    0
ALIVE   RESW    1
AROUND  RESW    1
        END     FIRST
