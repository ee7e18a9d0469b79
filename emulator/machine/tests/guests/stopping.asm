. case: returning through the first L halts
. expect: instructions=2 PC=FFFFFF
        LDA     #1
        RSUB

. case: so does jumping through a saved copy of it
. expect: instructions=4 L=000006
        STL     BACK
        JSUB    SUB
        J       @BACK
SUB     RSUB
BACK    RESB    3

. case: a jump to itself halts only when it is taken
. expect: instructions=2 PC=000003
ONE     JLT     ONE
TWO     JEQ     TWO

. case: a fault has no effect and is not counted
. expect: stop=fault code=4 instructions=1 cycles=4 A=000009 PC=000003
. says: division by zero
. says: DIVR S,A
. never says: likely cause
        LDA     #9
        DIVR    S,A
HALT    J       HALT

. case: a store that passes the end of memory is a fault
. expect: stop=fault code=2
. says: 0FFFFE is not inside memory
        +STA    0xFFFFE
HALT    J       HALT

. case: a TIX that faults does not count
. expect: stop=fault code=2 X=000000
. says: out of range
        +TIX    0xFFFFF
HALT    J       HALT

. case: a JSUB that faults keeps L
. expect: stop=fault code=2 PC=000000 L=FFFFFF
. says: 100000
        JSUB    @FAR
HALT    J       HALT
FAR     WORD    0x100000

. case: PC cannot be written
. expect: stop=fault code=0
. says: PC cannot be written
        RMO     A,PC
HALT    J       HALT

. case: a masked SVC stops the run
. expect: stop=fault code=7 instructions=0
. says: SVC 7 cannot reach a handler
        SVC     7
HALT    J       HALT

. case: plain SIC has no XE formats
. with: sic xe-code
. expect: stop=fault code=0
. says: without --sic
        LDA     #1
HALT    J       HALT

. case: plain SIC has no XE operations
. with: sic
. expect: stop=fault code=0
. says: without --sic
        BYTE    X'680000'   . LDB
HALT    J       HALT

. case: plain SIC has 32 KiB
. with: sic
. expect: stop=fault code=2
. says: 007FFE is not inside memory
        LDA     0x7FFE
HALT    J       HALT

. case: the cycle limit stops at the first boundary at or past it
. with: max-cycles=100001
. expect: stop=limit cycles=100004 instructions=25001
. says: --max-cycles
LOOP    ADD     #1
        J       LOOP

. case: the instruction limit is exact
. with: max-instructions=100001
. expect: stop=limit instructions=100001 A=00C351
. says: --max-instructions
LOOP    ADD     #1
        J       LOOP

. case: a halt on the last instruction allowed is a halt
. with: max-instructions=2
. expect: instructions=2
        LDA     #1
HALT    J       HALT

. case: the output limit counts all devices
. with: max-output=1001 05=null: 06=null:
. expect: stop=limit 05.written=501 06.written=500 PC=000003
. says: --max-output
LOOP    WD      #5
        WD      #6
        J       LOOP
