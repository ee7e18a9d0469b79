. Should write the mean of four marks. It has a mistake, for the debugger to find: see docs/debugger.md.
MEAN    START   0
FIRST   JSUB    WIPE
        JSUB    TALLY
        WRDEC   01
HALT    J       HALT

. Clears the sums.
WIPE    CLEAR   X
        CLEAR   A
WIPE1   STCH    SUMS,X
        TIX     #9
        JLT     WIPE1
        RSUB

. Leaves the mean in A.
TALLY   CLEAR   X
TALLY1  LDCH    MARKS,X
        AND     #0xFF
        ADD     SUMS
        STA     SUMS
        TIX     COUNT
        JLT     TALLY1
        DIV     COUNT
        RSUB

MARKS   BYTE    70,55,90,65
SUMS    RESW    2
COUNT   WORD    4
        END     FIRST
