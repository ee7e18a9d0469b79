. case: LDA #1 costs 4, and the halt 4
. expect: cycles=8
        LDA     #1
HALT    J       HALT
M       WORD    PTR
        RESB    3
PTR     WORD    1

. case: LDA M costs 7, and the halt 4
. expect: cycles=11
        LDA     M
HALT    J       HALT
M       WORD    PTR
        RESB    3
PTR     WORD    1

. case: +LDA @M costs 11, and the halt 4
. expect: cycles=15
        +LDA    @M
HALT    J       HALT
M       WORD    PTR
        RESB    3
PTR     WORD    1

. case: LDA M in the plain SIC format costs 7, and the halt 4
. expect: cycles=11
        BYTE    X'000006'
HALT    J       HALT
M       WORD    PTR
        RESB    3
PTR     WORD    1

. case: STA #M costs 7, and the halt 4
. expect: cycles=11
        STA     #M
HALT    J       HALT
M       WORD    PTR
        RESB    3
PTR     WORD    1

. case: LDCH M costs 5, and the halt 4
. expect: cycles=9
        LDCH    M
HALT    J       HALT
M       WORD    PTR
        RESB    3
PTR     WORD    1

. case: STSW M costs 7, and the halt 4
. expect: cycles=11
        STSW    M
HALT    J       HALT
M       WORD    PTR
        RESB    3
PTR     WORD    1

. case: JLT HALT costs 4, and the halt 4
. expect: cycles=8
        JLT     HALT
HALT    J       HALT
M       WORD    PTR
        RESB    3
PTR     WORD    1

. case: JLT @M costs 7, and the halt 4
. expect: cycles=11
        JLT     @M
HALT    J       HALT
M       WORD    PTR
        RESB    3
PTR     WORD    1

. case: +JSUB HALT costs 5, and the halt 4
. expect: cycles=9
        +JSUB   HALT
HALT    J       HALT
M       WORD    PTR
        RESB    3
PTR     WORD    1

. case: TIXR T costs 3, and the halt 4
. expect: cycles=7
        TIXR    T
HALT    J       HALT
M       WORD    PTR
        RESB    3
PTR     WORD    1

. case: MUL M costs 14, and the halt 4
. expect: cycles=18
        MUL     M
HALT    J       HALT
M       WORD    PTR
        RESB    3
PTR     WORD    1

. case: MULR A,S costs 10, and the halt 4
. expect: cycles=14
        MULR    A,S
HALT    J       HALT
M       WORD    PTR
        RESB    3
PTR     WORD    1

. case: DIV #1 costs 27, and the halt 4
. expect: cycles=31
        DIV     #1
HALT    J       HALT
M       WORD    PTR
        RESB    3
PTR     WORD    1

. case: FLOAT costs 5, and the halt 4
. expect: cycles=9
        FLOAT
HALT    J       HALT
M       WORD    PTR
        RESB    3
PTR     WORD    1

. case: LDF M costs 10, and the halt 4
. expect: cycles=14
        LDF     M
HALT    J       HALT
M       BYTE    X'401800000000'

. case: ADDF M costs 15, and the halt 4
. expect: cycles=19
        ADDF    M
HALT    J       HALT
M       BYTE    X'401800000000'

. case: COMPF #1 costs 9, and the halt 4
. expect: cycles=13
        COMPF   #1
HALT    J       HALT
M       BYTE    X'401800000000'

. case: MULF M costs 21, and the halt 4
. expect: cycles=25
        MULF    M
HALT    J       HALT
M       BYTE    X'401800000000'

. case: DIVF M costs 45, and the halt 4
. expect: cycles=49
        DIVF    M
HALT    J       HALT
M       BYTE    X'401800000000'

. case: TD M costs 8, and the halt 4
. expect: cycles=12
        TD      M
HALT    J       HALT
M       WORD    PTR
        RESB    3
PTR     WORD    1
