. Changes a word in every page of memory, over and over, so that no two of the debugger's snapshots share anything.
SCRIBBLE START  0
FIRST   LDS     #1021
        +LDT    #0xFF000
AGAIN   CLEAR   X
NEXT    LDA     AREA,X
        ADD     #1
STORE   STA     AREA,X
        ADDR    S,X
        COMPR   X,T
        JLT     NEXT
        J       AGAIN
AREA    RESB    0xFF003
        END     FIRST
