. case: SVC saves every register, sets both ICODEs, and costs 3 and 36 cycles
. expect: SW=800009 cycles=103 instructions=8 svc.taken=1
. expect: 0106=818009001041 010C=0000A10000A20000A30000A40000A50000A6401800000000
P       START   1000
        ONINT   SVC,HALT
        LPS     STATE
HALT    J       HALT
STATE   WORD    0x818000,CALLER,0xA1,0xA2,0xA3,0xA4,0xA5,0xA6
        FLOT    1.0
        ORG     P+0x3F
CALLER  SVC     9

. case: a fault goes to its handler with its own address, and has no effect
. expect: 0136=804004001100 A=000007 program.taken=1
P       START   1000
        ONINT   PROGRAM,HALT
        LPS     STATE
HALT    J       HALT
STATE   WORD    0x804000,WRONG,7,0,0,0,0,0,0,0
        ORG     P+0x100
WRONG   DIV     #0
        RSUB

. case: integer overflow is a fault in each of its forms once program interrupts are allowed, and TIX still wraps
. expect: FAULTS=000009 X=800000
P       START   1000
        ONINT   PROGRAM,COUNT
        ALLOWINT PROGRAM
        LDA     =0x7FFFFF
        +ADD    #1
        +MUL    #2
        ADDR    A,A
        RMO     A,A
        MULR    A,A
        RMO     A,A
        RMO     A,X
        TIXR    X
        RMO     X,A
        +SUB    #1
        LDS     =-1
        +DIV    =-1
        DIVR    S,A
        RMO     A,A
        LDS     #1
        SUBR    S,A
        RMO     A,A
        LDF     =F'8388608'
        FIX
        FLOAT
        RMO     A,A
HALT    J       HALT
COUNT   LDA     FAULTS
        ADD     #1
        STA     FAULTS
        LDA     0x139
        ADD     #4
        STA     0x139
        RETINT  PROGRAM
FAULTS  WORD    0

. case: a handler that cannot start stops the run
. expect: stop=fault code=0 program.taken=1
. says: faults before its first instruction
P       START   1000
        LDA     STATE
        STA     0x130
        LDA     STATE+3
        STA     0x133
        LPS     STATE
STATE   WORD    0x804000,WRONG,0,0,0,0,0,0,0,0
WRONG   BYTE    X'FC'

. case: an interrupt without a handler is warned of
. with: max-instructions=50
. expect: stop=limit
. says: the timer interrupt has no handler
. says: likely cause: the timer interrupt went to 000000
P       START   1000
        STI     #1
        WAITINT TIMER
HALT    J       HALT

. case: the timer ends a jump to itself, which is counted once, and it ticks once
. expect: cycles=2070 instructions=9 timer.taken=1 cpu.idle=1962 0169=001015
P       START   1000
        ONINT   TIMER,HALT
        STI     #2
        LPS     STATE
LOOP    J       LOOP
HALT    J       HALT
STATE   WORD    0x802000,LOOP,0,0,0,0,0,0,0,0

. case: STI 0 disarms the timer, and then nothing can come
. expect: timer.taken=0 cpu.idle=0
P       START   1000
        STI     #1
        STI     #0
        WAITINT TIMER
        DIV     #0
HALT    J       HALT

. case: a masked timer does not keep the machine from halting
. expect: cycles=8
        STI     #100
HALT    J       HALT

. case: masked interrupts stay pending, and come in order: the timer, then the channels from the lowest
. expect: LOG=FF020F
P       START   1000
        ONINT   TIMER,TICK
        ONINT   IO,ENDED
        CHSTART F0,NOTHING
        CHSTART 20,NOTHING
        STI     #1
        CLEAR   X
DELAY   TIX     #200
        JLT     DELAY
        ALLOWINT ALL
HALT    J       HALT
TICK    LDA     #255
        JSUB    NOTE
        RETINT  TIMER
ENDED   INTCODE IO
        JSUB    NOTE
        RETINT  IO
NOTE    STCH    @NEXT
        LDA     NEXT
        ADD     #1
        STA     NEXT
        RSUB
NOTHING CCEND
NEXT    WORD    LOG
LOG     RESB    4

. case: after a return through the first L, channels finish but interrupt nobody
. with: 10=null:,latency=500
. expect: 10.written=3 io.taken=0
P       START   1000
        ALLOWINT IO
        CHSTART 10,PROG
        RSUB
PROG    CCWRITE 10,PROG,3
        CCEND

. case: WAITINT keeps every register, and goes on after the handler with all masked
. expect: A=0000A1 X=0000A2 L=FFFFFF B=0000A4 S=0000A5 T=0000A6 F=401800000000 SW=800000 timer.taken=1
P       START   1000
        ONINT   TIMER,TICK
        SETTIMER ONE
        LDA     #0xA1
        LDX     #0xA2
        LDB     #0xA4
        LDS     #0xA5
        LDT     #0xA6
        LDF     #1
        WAITINT TIMER,IO
HALT    J       HALT
TICK    CLEAR   X
        SAVEINT TIMER,COPY
        RETINT  TIMER
ONE     WORD    1
COPY    RESB    30

. case: user mode has none of the ten privileged instructions
. expect: CODES=01010101010101010101 svc.taken=1
P       START   1000
        ONINT   PROGRAM,NOTE
        ONINT   SVC,HALT
        USERMODE USER,0
NOTE    INTCODE PROGRAM
        LDX     COUNT
        STCH    CODES,X
        TIXR    X
        STX     COUNT
        LDA     0x139
        ADD     #3
        STA     0x139
        RETINT  PROGRAM
HALT    J       HALT
USER    TD      #0
        RD      #0
        WD      #0
        LPS     CODES
        STI     #1
        SSK     CODES
        STSW    CODES
        SIO
        CLEAR   A
        TIO
        CLEAR   A
        HIO
        CLEAR   A
        SVC     0
COUNT   WORD    0
CODES   RESB    30

. case: a user needs its key for a read, a write, a pointer, the last byte of a word, and a fetch
. expect: program.taken=5 0136=0CF003001000 MINE=000005 X=000005
P       START   1000
        ONINT   PROGRAM,NOTE
        SETKEY  3,USER,USER+1
        USERMODE USER,3
NOTE    LDX     COUNT
        TIX     #5
        STX     COUNT
HALT    JEQ     HALT
        LDA     0x139
        ADD     #4
        STA     0x139
        RETINT  PROGRAM
COUNT   WORD    0
POINTER WORD    MINE
        ORG     P+0x800
USER    +LDA    COUNT
        +STA    COUNT
        +LDA    @POINTER
        +LDA    P+0xFFE
        +LDA    P+0xFFD
        LDA     #5
        STA     MINE
        +J      P
MINE    RESW    1

. case: a masked fault of protection names the keys
. expect: stop=fault code=3
. says: the byte at 000100 has key 0, and the program's ID is 2
P       START   1000
        SETKEY  2,USER,USER+9
        USERMODE USER,2,ALLOW=
USER    LDA     0x100
HALT    J       HALT

. case: code that has run in supervisor mode is checked when a user runs it
. expect: stop=fault code=3 X=000064
P       START   1000
LOOP    JSUB    PEEK
        TIX     #100
        JLT     LOOP
        LDA     #1
        SSK     P
        LPS     STATE
STATE   WORD    0x040000,PEEK,0,100,0,0,0,0,0,0
PEEK    LDA     0
        RSUB

. case: a fault without a handler is named
. with: max-instructions=50
. expect: stop=limit
. says: warning: protection: the byte at 001021 has key 0
P       START   1000
        USERMODE HALT,1
HALT    J       HALT

. case: a wait that no interrupt can end is warned of
. with: source
. expect: io.taken=1
. says: halted while it waited for an interrupt
P       START   1000
        ONINT   IO,ENDED
        ALLOWINT (IO,TIMER)
        CHSTART 10,NOTHING
        WAITINT IO
HALT    J       HALT
ENDED   RETINT  IO
NOTHING CCEND

. case: a user under a supervisor cannot halt the machine by returning
. expect: program.taken=1 0138=02
P       START   1000
        ONINT   PROGRAM,HALT
        USERMODE USER,0
HALT    J       HALT
USER    LDL     =-1
        RSUB
