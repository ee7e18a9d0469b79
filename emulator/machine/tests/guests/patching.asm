. case: a loop steps the address of its own ADD
. expect: S=00003C X=000003
LOOP    RMO     S,A
TERM    ADD     TABLE
        RMO     A,S
        LDA     TERM
        ADD     #3
        STA     TERM
        TIX     #3
        JLT     LOOP
HALT    J       HALT
TABLE   WORD    10
        WORD    20
        WORD    30

. case: a store changes the very next instruction
. expect: S=001356
LOOP    RMO     X,A
        STCH    FIELD
        BYTE    X'0100'
FIELD   BYTE    X'00'
        ADDR    A,S
        TIX     #100
        JLT     LOOP
HALT    J       HALT

. case: a hot instruction turns into one that costs more
. expect: A=000258 cycles=2449
LOOP    ADD     #1
        TIX     #200
        JLT     LOOP
        JGT     HALT
        LDS     NEW
        STS     LOOP
        J       LOOP
HALT    J       HALT
NEW     MUL     #3

. case: a subroutine returns through a patched jump
. expect: S=000064 T=000064
LOOP    LDA     BACK1
        STA     EXIT
        J       SUB
ONE     ADDR    B,S
        LDA     BACK2
        STA     EXIT
        J       SUB
TWO     ADDR    B,T
        TIX     #100
        JLT     LOOP
HALT    J       HALT
SUB     LDB     #1
EXIT    BYTE    X'3C0000'   . J in the plain SIC format
BACK1   WORD    0x3C0000+ONE
BACK2   WORD    0x3C0000+TWO

. case: a hot jump is patched into a halt
. expect: X=000064 PC=00000C
LOOP    TIX     #100
        JLT     AGAIN
        LDA     STOP
        STA     AGAIN
AGAIN   J       LOOP
STOP    J       STOP

. case: an instruction alternates between two forms for long enough to be decoded afresh
. expect: S=000000 X=004E20
        +LDT    #20000
LOOP    LDA     OP
        LDB     OTHER
        STA     OTHER
        STB     OP
        RMO     S,A
OP      ADD     #7
        RMO     A,S
        TIXR    T
        JLT     LOOP
HALT    J       HALT
OTHER   SUB     #7
