. Leaves twice N in A.
        EXTREF  DOUBLE
        LDA     N
        +JSUB   DOUBLE
HALT    J       HALT
N       WORD    0
