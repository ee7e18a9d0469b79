. Answers each message with the same bytes backwards, until the client hangs up.
.     sicemu --dev 30=tcp:listen=5000,push=slip programs/net/server.asm
. The slip module makes a frame of each channel write, and ends a read with its frame.
SERVER  START   1000
NEXT    RDREC   30,ASKED,LENGTH
HALT    JEQ     HALT
        CLEAR   X
FLIP    LDCH    ASKED,X
        RMO     X,S
        LDX     LENGTH
        SUBR    S,X
        STCH    ANSWER-1,X
        RMO     S,X
        TIX     LENGTH
        JLT     FLIP
        WRREC   30,ANSWER,LENGTH
        J       NEXT
LENGTH  RESW    1
ASKED   RESB    512
ANSWER  RESB    512
        END     NEXT
