. The Mandelbrot set on a grid of 512 by 384, at most 200 steps a point. SUM = SUM * 31 + the steps of each point.
MANDEL  START   0
FIRST   LDS     #200
ROWS    LDA     ROW
        SUB     #192
        FLOAT
        DIVF    #160
        STF     CY
        CLEAR   T
POINT   RMO     T,A
        SUB     #352
        FLOAT
        DIVF    #160
        STF     CX
        LDF     #0
        STF     ZX
        STF     ZY
        CLEAR   X
STEP    LDF     ZY
        MULF    ZY
        STF     YY
        LDF     ZX
        MULF    ZX
        STF     XX
        ADDF    YY
        COMPF   #4
        JGT     GONE
        LDF     ZX
        ADDF    ZX
        MULF    ZY
        ADDF    CY
        STF     ZY
        LDF     XX
        SUBF    YY
        ADDF    CX
        STF     ZX
        TIXR    S
        JLT     STEP
GONE    LDA     SUM
        MUL     #31
        ADDR    X,A
        STA     SUM
        RMO     T,A
        ADD     #1
        RMO     A,T
        COMP    #512
        JLT     POINT
        LDA     ROW
        ADD     #1
        STA     ROW
        COMP    #384
        JLT     ROWS
        LDA     SUM
        WRHEX   01
        LDA     #10
        WD      #1
HALT    J       HALT
SUM     WORD    0
ROW     WORD    0
CX      RESB    6
CY      RESB    6
ZX      RESB    6
ZY      RESB    6
XX      RESB    6
YY      RESB    6
        END     FIRST
