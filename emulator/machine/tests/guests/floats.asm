. case: arithmetic is cut to 36 bits toward zero
. expect: THIRD=3FFAAAAAAAAA F=400FFFFFFFFF A=000000
        LDF     #1
        DIVF    #3
        STF     THIRD
        MULF    #3
        FIX
HALT    J       HALT
THIRD   RESB    6

. case: FIX truncates a negative number, and COMPF is signed
. expect: A=FFFFFD F=C02E00000000 SW=810000
        LDA     M7
        FLOAT
        DIVF    #2
        FIX
        COMPF   #0
HALT    J       HALT
M7      WORD    -7

. case: FIX wraps while overflow is masked
. expect: A=000005
        LDF     BIG
        ADDF    #5
        FIX
HALT    J       HALT
BIG     BYTE    X'420800000000'

. case: a difference of zero is all zero bits
. expect: F=000000000000
        LDA     M7
        FLOAT
        ADDF    #7
        MULF    NEG
HALT    J       HALT
M7      WORD    -7
NEG     BYTE    X'C01800000000'

. case: LDF and STF move bits unchanged, and NORM does not warn
. expect: OUT=404100000000 F=401800000000
        LDF     LOOSE
        STF     OUT
        NORM
HALT    J       HALT
LOOSE   BYTE    X'404100000000'
OUT     RESB    6

. case: underflow gives zero
. expect: F=000000000000
        LDF     TINY
        DIVF    #2
HALT    J       HALT
TINY    BYTE    X'000800000000'

. case: overflow is a fault that leaves F alone
. expect: stop=fault code=4 F=7FF800000000
. says: does not fit in a float
        LDF     HUGE
        ADDF    HUGE
HALT    J       HALT
HUGE    BYTE    X'7FF800000000'

. case: so is division by zero
. expect: stop=fault code=4 F=401800000000
. says: division by zero
        LDF     #1
        DIVF    #0
HALT    J       HALT

. case: an IEEE float warns once
. expect: X=000003
. says: --dialect sictools
LOOP    ADDF    ONE
        TIX     #3
        JLT     LOOP
HALT    J       HALT
ONE     BYTE    X'3FF000000000'

. case: sictools: F is a whole double, and memory has its top 48 bits
. with: sictools
. expect: THIRD=3FD555555555 F=3FF000000000 A=000001
        LDF     #1
        DIVF    #3
        STF     THIRD
        MULF    #3
        FIX
HALT    J       HALT
THIRD   RESB    6

. case: sictools: L starts at 0, and STSW has its own bits
. with: sictools
. expect: L=000000 LESS=000040 MORE=000080
        COMP    #1
        STSW    LESS
        LDA     #2
        COMP    #1
        STSW    MORE
HALT    J       HALT
LESS    RESB    3
MORE    RESB    3
