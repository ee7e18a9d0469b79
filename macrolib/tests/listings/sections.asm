. A listing with one of everything.
MAIN    START   1000
        EXTDEF  TEXT
        EXTREF  SHOW
TWICE   MACRO   &N
        ADD     #&N
        ADD     #&N
        MEND
GO      LDA     =5          . a literal
AGAIN   TWICE   STEP
        +JSUB   SHOW
        J       AGAIN
        LTORG
STEP    EQU     2
        USE     DATA
TEXT    BYTE    C'a long constant'
SHOW    CSECT
        RSUB
        END     GO
