P       START   1000
        EXTDEF  BUF
        EXTREF  OTHER
FIRST   +LDB    #BUF
        BASE    BUF
LOOP    LDCH    BUF,X
        COMP    =C'EOF'
        ADDF    HALF
        SHIFTL  A,4
        TIX     #LAST-BUF
        JLT     LOOP
        +JSUB   OTHER
HALT    J       HALT
        LTORG
        USE     DATA
HALF    FLOT    0.5
BUF     BYTE    X'F1'
        RESW    (2+3)*4
LAST    EQU     *
OTHER   CSECT
        RSUB
        END     FIRST

