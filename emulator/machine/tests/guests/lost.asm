. case: running into a variable
. expect: stop=fault code=2
. says: after `STA 001009` at 001003
. says: ran on to 001006, which the instruction at 001000 uses as data
. says: HALT J HALT
P       START   1000
        LDA     ONE
        STA     TWO
ONE     WORD    1
TWO     RESB    3

. case: running off the end after a loop
. expect: stop=fault code=2
. says: after `JLT 000000` at 000003
. says: ran on to 000006, which is empty memory outside the program
LOOP    TIX     #9
        JLT     LOOP

. case: running into reserved space
. expect: stop=fault code=2
. says: ran on to 000002, which is reserved space
        CLEAR   A
        RESB    30

. case: running into a constant that is no instruction
. expect: stop=fault code=0 PC=000002
. says: ran on to 000002, which looks like data
        CLEAR   A
        WORD    -1

. case: running into text that decodes as a jump
. expect: stop=fault code=2
. says: ran on to 000003, which the instruction at 000000 uses as data
        LDCH    TEXT
TEXT    BYTE    C'HI!'

. case: jumping to a pointer, not through it
. expect: stop=fault code=0 PC=000006
. says: `J 000006` at 000003
. says: J @PLACE
        STL     BACK
        J       BACK
BACK    RESB    3

. case: returning with a wrong L
. expect: stop=fault code=2
. says: `RSUB` at 000003
. says: went to 000800
. says: check L
        LDL     #0x800
        RSUB

. case: starting in the data
. expect: stop=fault code=0 instructions=0
. says: starts at 000000
. says: END statement
        WORD    -1
        CLEAR   A
HALT    J       HALT

. case: an index that runs away
. expect: stop=fault code=2
. says: check X
. never says: likely cause
LOOP    LDCH    TABLE,X
        TIXR    X
        J       LOOP
TABLE   RESB    3

. case: sictools: a last RSUB starts again
. with: sictools max-instructions=100
. expect: stop=limit
. says: L starts at 0
        ADD     #1
        RSUB

. case: starting in a constant, with text after it that decodes as a call
. expect: stop=fault code=2
. says: starts at 000000, which looks like data
        WORD    5
        BYTE    C'HELLO'
        CLEAR   A
HALT    J       HALT

. case: running into text that decodes as RSUB
. expect: PC=FFFFFF
. says: halted on data that decode as RSUB
. says: ran on to 000003
        LDCH    TEXT
TEXT    BYTE    C'OK!'

. case: a base that is never loaded
. expect: stop=fault code=2
. says: `J (B)+003` at 001000
. says: nothing loads B
P       START   1000
        BASE    FAR-3
        J       FAR
        RESB    4000
FAR     RSUB

. case: a nested call just before the return
. expect: PC=000009
. says: `RSUB` at 000009
. says: returned to itself
        JSUB    OUTER
HALT    J       HALT
OUTER   JSUB    INNER
        RSUB
INNER   RSUB

. case: a nested call earlier on
. with: max-instructions=100
. expect: stop=limit
. says: returns to just after `JSUB 000008` at 000000
        JSUB    INNER
        CLEAR   A
        RSUB
INNER   RSUB

. case: a sound program that is stopped in a subroutine gets no blame
. with: max-instructions=101
. expect: stop=limit
. never says: likely cause
LOOP    JSUB    OUTER
        J       LOOP
OUTER   STL     BACK
        JSUB    INNER
        LDL     BACK
        RSUB
INNER   RSUB
BACK    RESB    3

. case: a store that overruns into code
. expect: stop=fault code=0
. says: loaded as 3F2FFD and has been overwritten
        LDA     #255
        STCH    HALT
HALT    J       HALT

. case: a device code declared as a word
. expect: stop=device-error
. says: the code 00 is the byte at 000006
. says: WORD, not BYTE
        WD      OUT
HALT    J       HALT
OUT     WORD    1

. case: a device code without its #
. expect: stop=device-error
. says: is a # missing?
        LDA     #65
        WD      1
HALT    J       HALT

. case: a subroutine that follows an LPS has not lost its return address
. with: max-cycles=12
. expect: stop=limit
. never says: likely cause
FIRST   JSUB    WORK
        LPS     STATE
WORK    ADD     #1
        ADD     #1
        ADD     #1
        RSUB
STATE   RESW    10

. case: a section is not called after the end marker of the one before
. expect: stop=fault
. says: at: 000007 (SUB,
MAIN    START   0
        EXTDEF  BUFEND
        EXTREF  SUB
        +JSUB   SUB
HALT    J       HALT
BUFEND  EQU     *
SUB     CSECT
        DIV     #0
        RSUB

. case: a jump to the label of END
. with: max-cycles=100
. expect: stop=limit
. says: a label on END lies past the program
FIRST   J       DONE
DONE    END     FIRST
