. A small kernel. Two user processes, each with its own key, share the CPU in time slices and write lines by SVC.
. The second then stores into the memory of the first, and is ended; the first goes on unharmed.
.   sicemu --stats kernel.asm
KERNEL  START   1000
SLICE   EQU     2               . thousands of cycles
. The calls. SVC WRITE writes the A bytes at S to device 01, and sleeps until that is done.
EXIT    EQU     0
WRITE   EQU     1
. An entry of the process table: the 30 bytes that LPS loads, and then these.
REGA    EQU     6
REGS    EQU     18
STATUS  EQU     30
LOW     EQU     33
HIGH    EQU     36
ENTRY   EQU     39
. A process's status.
READY   EQU     0
QUEUED  EQU     1
WRITING EQU     2
ENDED   EQU     3

BOOT    ONINT   SVC,CALLED
        ONINT   PROGRAM,FAULTED
        ONINT   TIMER,TICKED
        ONINT   IO,WRITTEN
        SETKEY  1,ONE,TWO
        SETKEY  2,TWO,TOP
        J       SERVE

TICKED  LDA     0x166           . the old SW, which is negative in supervisor mode
        COMP    #0
        JGT     SLICED
        RETINT  TIMER
SLICED  LDX     CURRENT
        SAVEINT TIMER,TABLE,X
        J       SWITCH

CALLED  LDX     CURRENT
        SAVEINT SVC,TABLE,X
        INTCODE SVC
        COMP    #EXIT
        JEQ     FINISH
        COMP    #WRITE
        JGT     KILL
. A channel ignores keys, so the kernel checks that the bytes are the caller's own.
        LDA     TABLE+REGS,X
        COMP    TABLE+LOW,X
        JLT     KILL
        LDA     TABLE+REGA,X
        COMP    #0
        JLT     KILL
        LDA     TABLE+HIGH,X
        SUB     TABLE+REGS,X
        COMP    TABLE+REGA,X
        JLT     KILL
        LDA     #QUEUED
        STA     TABLE+STATUS,X
        J       SWITCH

FAULTED LDX     CURRENT
        CHWAIT  01
        JSUB    BLAME
        WRSTR   01,C' is ended by fault '
        INTCODE PROGRAM
        WRHEX   01,2
        WRLINE  01
        J       FINISH
KILL    CHWAIT  01
        JSUB    BLAME
        WRLINE  01,C' is ended for a bad call'
FINISH  LDA     #ENDED
        STA     TABLE+STATUS,X
        J       SWITCH

BLAME   WRSTR   01,C'kernel: process '
        RMO     X,A
        DIV     #ENTRY
        ADD     #1
        WRDEC   01
        RSUB

. The channel has ended. What it interrupted is a process, or else the idle kernel, which has nothing to save.
WRITTEN LDX     WRITER
        LDA     #READY
        STA     TABLE+STATUS,X
        LDA     NOBODY
        STA     WRITER
        LDX     CURRENT
        COMPR   A,X
        JEQ     SWITCH
        SAVEINT IO,TABLE,X

. Turns to the other process.
SWITCH  LDA     #ENTRY
        SUB     TURN
        STA     TURN

. Gives the channel to a process that wants it, and then the CPU to one that is ready.
SERVE   LDA     WRITER
        COMP    NOBODY
        JGT     CHOOSE
        LDS     #QUEUED
        JSUB    FIND
        JGT     CHOOSE
        STX     WRITER
        LDA     #WRITING
        STA     TABLE+STATUS,X
        LDA     TABLE+REGA,X
        OR      ORDER
        STA     OUTPUT
        LDA     TABLE+REGS,X
        STA     OUTPUT+3
        CHSTART 01,OUTPUT
CHOOSE  LDS     #READY
        JSUB    FIND
        JGT     REST
        STX     CURRENT
        STX     TURN
. A tick that came while the kernel ran is still pending, and would end the new slice at once. TICKED drops it.
        SETTIMER 0
        ALLOWINT TIMER
        ALLOWINT
        SETTIMER SLICE
        LPS     TABLE,X
. With no channel at work no interrupt can come, and the machine halts.
REST    LDA     NOBODY
        STA     CURRENT
        SETTIMER 0
        LPS     IDLE

. Finds a process with the status in S, starting with the one whose turn it is. JGT then jumps if there is none.
FIND    LDX     TURN
        LDA     TABLE+STATUS,X
        COMPR   A,S
        JEQ     FOUND
        LDA     #ENTRY
        SUB     TURN
        RMO     A,X
        LDA     TABLE+STATUS,X
        COMPR   A,S
        JEQ     FOUND
        LDA     #1
        COMP    #0
FOUND   RSUB

TABLE   USERSTATE ONE,1
        WORD    READY,ONE,TWO
        USERSTATE TWO,2
        WORD    READY,TWO,TOP
IDLE    WORD    0xC01000,0,0,0,0,0,0,0,0,0
NOBODY  WORD    -1
CURRENT WORD    0               . these three are offsets into TABLE
TURN    WORD    0
WRITER  WORD    -1
ORDER   WORD    0x210000
OUTPUT  CCWRITE 01,ONE,0
        CCEND

. Counts from 1 to COUNT, with some thousands of cycles of work for each line, and then goes on to what follows.
COUNTER MACRO   &NAME,&COUNT,&WORK,&DIGIT
$AGAIN  CLEAR   X
$WORK   TIX     #&WORK
        JLT     $WORK
        LDCH    &DIGIT
        ADD     #1
        STCH    &DIGIT
        LDS     #$LINE
        LDA     #$DONE-$LINE
        SVC     WRITE
        CLEAR   A
        LDCH    &DIGIT
        COMP    #48+&COUNT
        JLT     $AGAIN
        J       $DONE
$LINE   BYTE    C'process &NAME: '
&DIGIT  BYTE    C'0',10
$DONE   EQU     *
        MEND

. A key covers 2,048 bytes, so each process starts on such a boundary.
        ORG     KERNEL+0x1000
ONE     COUNTER 1,5,700,DIGIT1
        SVC     EXIT

        ORG     KERNEL+0x1800
TWO     COUNTER 2,3,500,DIGIT2
        +STCH   DIGIT1
        SVC     EXIT

TOP     EQU     KERNEL+0x2000
        END     BOOT
