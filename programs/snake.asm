. Snake. Steer with the arrows or W, A, S and D, eat the red squares, and quit with Q.
.     sicemu --graphic-screen --keyboard programs/snake.asm
. A square is 2 by 2 pixels, and is known by the offset of its first pixel.
SNAKE   START   0
SCREEN  EQU     0xA000
WIDTH   EQU     64
SYNC    EQU     SCREEN+WIDTH*WIDTH
KEY     EQU     0xC000
WALL    EQU     0xD6            the colours are iirrggbb
BODY    EQU     0xCC
FOOD    EQU     0xF0
FRAMES  EQU     7               a move takes this many sixtieths of a second

        CLEAR   S
        LDA     #WALL
EDGES   RMO     S,X             the top and the bottom
        JSUB    PAINT
        LDX     #WIDTH*(WIDTH-2)
        ADDR    S,X
        JSUB    PAINT
        LDX     #WIDTH          the left and the right
        MULR    S,X
        JSUB    PAINT
        LDT     #WIDTH-2
        ADDR    T,X
        JSUB    PAINT
        LDT     #2
        ADDR    T,S
        LDT     #WIDTH
        COMPR   S,T
        JLT     EDGES
        LDX     #WIDTH*32+24    the first food lies straight ahead
        LDA     #FOOD
        JSUB    PAINT

MOVE    LDS     #FRAMES
PAUSE   JSUB    FRAME
        LDT     #1
        SUBR    T,S
        COMPR   S,T
        JLT     STEER
        J       PAUSE

STEER   CLEAR   A
        +LDCH   KEY
        COMP    #C'Q'
        JEQ     OVER
        RMO     A,S
        CLEAR   X
STEER1  LDCH    KEYS,X
        COMPR   A,S
        JEQ     STEER2
        TIX     #STEPS-KEYS
        JLT     STEER1
        J       AHEAD
STEER2  LDT     #3
        MULR    T,X
        LDS     STEPS,X
        LDA     HEADING
        ADDR    S,A
        COMP    #0              it cannot turn back on itself
        JEQ     AHEAD
        STS     HEADING

AHEAD   LDA     HEAD
        ADD     HEADING
        STA     HEAD
        RMO     A,X
        CLEAR   A
        +LDCH   SCREEN,X
        COMP    #FOOD
        JEQ     EAT
        COMP    #0
        JGT     OVER
GROW    LDX     HEAD
        LDA     #BODY
        JSUB    PAINT
        LDX     FRONT
        LDA     HEAD
        +STA    RING,X
        JSUB    ROUND
        STX     FRONT
        LDA     GROWTH
        COMP    #0
        JEQ     TRIM
        SUB     #1
        STA     GROWTH
        J       MOVE
TRIM    LDX     BACK
        +LDS    RING,X
        JSUB    ROUND
        STX     BACK
        RMO     S,X
        CLEAR   A
        JSUB    PAINT
        J       MOVE

EAT     LDA     SCORE
        ADD     #1
        STA     SCORE
        LDA     GROWTH
        ADD     #3
        STA     GROWTH
PLACE   LDA     SEED
        MUL     =1664525
        ADD     =12345
        STA     SEED
        SHIFTR  A,12
        AND     #WIDTH*(WIDTH-2)+WIDTH-2
        RMO     A,X
        CLEAR   A
        +LDCH   SCREEN,X
        COMP    #0
        JGT     PLACE
        LDA     #FOOD
        JSUB    PAINT
        J       GROW

OVER    WRSTR   01,C'Score: '
        LDA     SCORE
        WRDEC   01
        WRLINE  01
HALT    J       HALT

. Waits until the screen has been drawn again.
FRAME   CLEAR   A
        +STCH   SYNC
        CLEAR   X
FRAME1  +LDCH   SYNC
        COMP    #0
        JGT     FRAME2
        TIX     #4000
        JLT     FRAME1
        WRLINE  02,C'There is no screen: add --graphic-screen --keyboard'
        J       HALT
FRAME2  RSUB

. Gives the square at X the colour in A.
PAINT   +STCH   SCREEN,X
        +STCH   SCREEN+1,X
        +STCH   SCREEN+WIDTH,X
        +STCH   SCREEN+WIDTH+1,X
        RSUB

. Moves X to the next word of the ring.
ROUND   LDT     #3
        ADDR    T,X
        LDT     #3*1024
        COMPR   X,T
        JLT     ROUND1
        CLEAR   X
ROUND1  RSUB

. Each key, with the arrows last, and the step that it asks for.
KEYS    BYTE    C'WSDA',X'80818283'
STEPS   WORD    -2*WIDTH,2*WIDTH,2,-2,-2*WIDTH,2*WIDTH,2,-2
HEAD    WORD    WIDTH*32+4
HEADING WORD    2
GROWTH  WORD    4               moves for which the tail stays where it is
SCORE   WORD    0
SEED    WORD    1
FRONT   WORD    0               where the ring gets its next square
BACK    WORD    0               the tail's
        LTORG
RING    RESW    1024
        END     SNAKE
