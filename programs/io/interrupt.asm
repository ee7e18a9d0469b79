. The job with interrupts and a ring of buffers. A handler restarts each channel the moment that it ends, so during
. a slow record the input gets ahead and the output catches up.
.   sicemu --stats --dev F1=file:numbers.txt,latency=1000 --dev 05=file:out.txt,latency=1000 interrupt.asm
INTERRUPT START 1000
SLOTS   EQU     32
SLOT    EQU     3+INSIZE+OUTSIZE . a length, a record of input, and its output

. Records are counted as they are read, computed and written. Outside JOB, interrupts are masked.
FIRST   ONINT   IO,ENDED
NEXT    JSUB    RESTART
        LDA     COMPUTED
        COMP    READ
        JLT     COMPUTE
        LDA     READING
        OR      WRITING
        COMP    #0
HALT    JEQ     HALT
        WAITINT IO
        J       NEXT
COMPUTE JSUB    FIND
        LDT     0,X
        ADD     #3
        RMO     A,X
        ADDR    A,T
        ADD     #INSIZE
        RMO     A,S
        ALLOWINT IO
        JSUB    JOB
        ALLOWINT
        LDA     COMPUTED
        ADD     #1
        STA     COMPUTED
        J       NEXT

ENDED   INTCODE IO
        COMP    #0xF
        JEQ     WASREAD
        CLEAR   A
        STA     WRITING
        LDA     WRITTEN
        ADD     #1
        STA     WRITTEN
        J       RESUME
WASREAD LDA     READ
        JSUB    FIND
        CLEAR   A
        STA     READING
        CHCOUNT F1
        STA     0,X
        STA     LAST
        COMP    #0
        JEQ     RESUME
        LDA     READ
        ADD     #1
        STA     READ
RESUME  JSUB    RESTART
        RETINT  IO

. Starts each channel that is free and has something to do.
RESTART STL     CALLER
        LDA     READING
        COMP    #0
        JGT     OUTPUT
        COMP    LAST            . the last read found nothing
        JEQ     OUTPUT
        LDA     READ
        SUB     WRITTEN
        COMP    #SLOTS
        JEQ     OUTPUT
        LDA     READ
        JSUB    FIND
        ADD     #3
        STA     INPROG+3
        STA     READING
        CHSTART F1,INPROG
OUTPUT  LDA     WRITING
        COMP    #0
        JGT     @CALLER
        LDA     WRITTEN
        COMP    COMPUTED
        JEQ     @CALLER
        JSUB    FIND
        ADD     #3+INSIZE
        STA     OUTPROG+3
        STA     WRITING
        CHSTART 05,OUTPROG
        J       @CALLER

. Turns the number of a record, in A, into the address of its slot, in A and X.
FIND    AND     #SLOTS-1
        MUL     #SLOT
        ADD     #RING
        RMO     A,X
        RSUB

        INCLUDE 'job.inc'
INPROG  CCREAD  F1,RING,INSIZE
        CCEND
OUTPROG CCWRITE 05,RING,OUTSIZE
        CCEND
READ    WORD    0
COMPUTED WORD   0
WRITTEN WORD    0
READING WORD    0               . the address that each channel is working on, or 0
WRITING WORD    0
LAST    WORD    INSIZE
CALLER  RESW    1
RING    RESB    SLOTS*SLOT
        END     FIRST
