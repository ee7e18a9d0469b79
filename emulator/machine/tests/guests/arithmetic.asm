. case: registers at the start
. expect: A=000000 X=000000 L=FFFFFF B=000000 S=000000 T=000000 F=000000000000 PC=001000 SW=800000
P       START   1000
HALT    J       HALT

. case: every register loads and stores
. expect: OUT=000001000002000003000004000005000006
        LDA     #1
        LDX     #2
        LDL     #3
        LDB     #4
        LDS     #5
        LDT     #6
        STA     OUT
        STX     O2
        STL     O3
        STB     O4
        STS     O5
        STT     O6
HALT    J       HALT
OUT     RESB    3
O2      RESB    3
O3      RESB    3
O4      RESB    3
O5      RESB    3
O6      RESB    3

. case: overflow wraps while program interrupts are masked
. expect: S=800000 T=7FFFFF A=000001
        LDA     MOST
        ADD     #1
        RMO     A,S
        SUB     #1
        RMO     A,T
        MUL     MOST
HALT    J       HALT
MOST    WORD    0x7FFFFF

. case: division is signed and truncates toward zero
. expect: S=FFFFFE T=000002 A=800000
        LDA     M11
        DIV     #4
        RMO     A,S
        LDT     M11
        LDB     M4
        DIVR    B,T
        LDA     LEAST
        DIV     M1
HALT    J       HALT
M11     WORD    -11
M4      WORD    -4
M1      WORD    -1
LEAST   WORD    0x800000

. case: register arithmetic leaves its result in the second register
. expect: S=000003 T=FFFFF7 B=00000D
        LDS     #3
        LDB     #10
        ADDR    S,B
        SUBR    S,T
        MULR    S,T
HALT    J       HALT

. case: AND and OR
. expect: A=0F0F3F
        LDA     P
        AND     Q
        OR      #0x3C
HALT    J       HALT
P       WORD    0xFF0F0F
Q       WORD    0x0FFF03

. case: SHIFTL rotates and SHIFTR fills with the sign
. expect: A=234569 S=FFFF92 T=012345
        LDA     P
        SHIFTL  A,4
        LDS     P
        SHIFTR  S,16
        LDT     Q
        SHIFTR  T,4
HALT    J       HALT
P       WORD    0x923456
Q       WORD    0x123456

. case: comparisons are signed
. expect: LESS=810000 MORE=820000 SAME=800000
        LDA     M1
        COMP    #0
        STSW    LESS
        COMPR   X,A
        STSW    MORE
        COMP    M1
        STSW    SAME
HALT    J       HALT
M1      WORD    -1
LESS    RESB    3
MORE    RESB    3
SAME    RESB    3

. case: TIX compares after counting, and TIXR X is always equal
. expect: X=000006 OUT=800000 SW=800000
LOOP    TIX     #5
        JLT     LOOP
        STSW    OUT
        TIXR    X
HALT    J       HALT
OUT     RESB    3

. case: LDCH and STCH touch one byte
. expect: A=1234EE OUT=56FFFF
        LDA     P
        STCH    OUT
        LDCH    #0xFEE
HALT    J       HALT
P       WORD    0x123456
OUT     WORD    -1

. case: format 2 converts F and reads PC and SW
. expect: S=000007 F=403E00000000 T=000009 B=800000
        LDA     #7
        RMO     A,F
        RMO     F,S
        RMO     PC,T
        RMO     SW,B
HALT    J       HALT
