. The computing that the four programs of this folder share. A record of input is a line of seven columns with a
. number in it. The record of output is that number and its smallest factor, so a prime takes far longer than most.
INSIZE  EQU     8
OUTSIZE EQU     16

. Reads the record from X up to T, and makes OUTSIZE bytes at S. Changes A, X, S, T and CC.
JOB     STS     PLACE
        CLEAR   A
        STA     NUMBER
DIGIT   CLEAR   A
        LDCH    0,X
        SUB     #48
        COMP    #9
        JGT     OTHER
        COMP    #0
        JLT     OTHER
        RMO     A,S
        LDA     NUMBER
        MUL     #10
        ADDR    S,A
        AND     POSITIVE
        STA     NUMBER
OTHER   TIXR    T
        JLT     DIGIT

        LDS     NUMBER
        LDX     #2
TRY     RMO     S,A
        DIVR    X,A
        COMPR   A,X
        JLT     PRIME
        MULR    X,A
        COMPR   A,S
        JEQ     FOUND
        TIXR    X
        J       TRY
PRIME   RMO     S,X
FOUND   STX     FACTOR

        STL     BACK
        LDA     #32
        JSUB    COLUMN
        LDS     FACTOR
        LDA     #10
        JSUB    COLUMN
        J       @BACK

. Puts S in seven columns at PLACE, then the byte in A, and moves PLACE on.
COLUMN  LDX     PLACE
        STCH    7,X
        RMO     X,T
        RMO     X,A
        ADD     #8
        STA     PLACE
        SUB     #2
        RMO     A,X
NUMERAL RMO     S,A
        DIV     #10
        STA     NUMBER
        MUL     #10
        SUBR    A,S
        LDA     #48
        ADDR    S,A
        LDS     NUMBER
PUT     STCH    0,X
        COMPR   X,T
        JEQ     FILLED
        RMO     X,A
        SUB     #1
        RMO     A,X
        RMO     S,A
        COMP    #0
        JGT     NUMERAL
        LDA     #32
        J       PUT
FILLED  RSUB

NUMBER  RESW    1
FACTOR  RESW    1
PLACE   RESW    1
BACK    RESW    1
POSITIVE WORD   0x7FFFFF
