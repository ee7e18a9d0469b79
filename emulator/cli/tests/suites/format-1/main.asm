. Doubles N with a subroutine of another file.
MAIN    START   0
        EXTREF  DOUBLE
FIRST   LDA     N
        +JSUB   DOUBLE
        STA     N
        LDF     HALF
HALT    J       HALT
N       WORD    1,2
HALF    FLOT    0.5
TEXT    BYTE    C'abc'
        END     FIRST
