. Three control sections that the loader links. Reads pairs of numbers and writes their greatest common divisors.
MAIN    START   0
        EXTDEF  FIRST,SECOND
        EXTREF  GCD,SHOW
NEXT    RDDEC   00
HALT    JEQ     HALT
        STA     FIRST
        RDDEC   00
        STA     SECOND
        +JSUB   GCD
        +JSUB   SHOW
        J       NEXT
FIRST   RESW    1
SECOND  RESW    1

. Euclid's algorithm. Leaves the result in A.
GCD     CSECT
        EXTREF  FIRST,SECOND
        +LDA    FIRST
        +LDS    SECOND
NEXT    CLEAR   T           . each section has labels of its own
        COMPR   S,T
        JEQ     DONE
        RMO     A,T
        DIVR    S,A
        MULR    S,A
        SUBR    A,T         . the remainder
        RMO     S,A
        RMO     T,S
        J       NEXT
DONE    RSUB

. Writes the pair, and the result in A.
SHOW    CSECT
        EXTREF  FIRST,SECOND
        RMO     A,S
        WRSTR   01,C'gcd('
        +LDA    FIRST
        WRDEC   01
        WRSTR   01,C', '
        +LDA    SECOND
        WRDEC   01
        WRSTR   01,C') = '
        RMO     S,A
        WRDEC   01
        WRLINE  01
        RSUB
        END     NEXT
