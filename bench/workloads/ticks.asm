. Two user processes, with protection and overflow checks, share the CPU in slices of 1,000 cycles: about 170
. instructions. Each hands the kernel a number by SVC after every 2,000 steps of its generator, until it has 8,000.
TICKS   START   1000
FIRST   ONINT   TIMER,SWITCH
        ONINT   SVC,TAKE
        SETKEY  1,ONE,TWO
        SETKEY  2,TWO,PAST
        STI     #1
        LPS     STATES
SWITCH  LDX     CURRENT
        SAVEINT TIMER,STATES,X
        LDA     #30
        SUBR    X,A
        STA     CURRENT
        RMO     A,X
        STI     #1
        LPS     STATES,X
. The numbers are only added, so the order in which they come does not matter.
TAKE    LDA     0x10C
        COMP    #0
        JLT     ENDED
        ADD     SUM
        STA     SUM
        RETINT  SVC
ENDED   LDA     RUNNING
        SUB     #1
        STA     RUNNING
        COMP    #0
        JEQ     REPORT
        RETINT  SVC
REPORT  LDA     SUM
        WRHEX   01
        LDA     #10
        WD      #1
HALT    J       HALT
SUM     WORD    0
RUNNING WORD    2
CURRENT WORD    0
STATES  USERSTATE ONE,1
        USERSTATE TWO,2

PROCESS MACRO   &FACTOR
        LDT     #2000
$BATCH  CLEAR   X
$STEP   LDA     $SEED
        MUL     #&FACTOR
        ADD     #1
        +AND    #0x7FFF
        STA     $SEED
        ADD     $TOTAL
        +AND    #0xFFFFF
        STA     $TOTAL
        TIXR    T
        JLT     $STEP
        SVC     0
        LDA     $LEFT
        SUB     #1
        STA     $LEFT
        COMP    #0
        JGT     $BATCH
        SUB     #1
        SVC     0
$REST   J       $REST
$SEED   WORD    1
$TOTAL  WORD    0
$LEFT   WORD    4000
        MEND

        ORG     0x2000
ONE     PROCESS 141
        ORG     0x2800
TWO     PROCESS 205
PAST    EQU     *
        END     FIRST
