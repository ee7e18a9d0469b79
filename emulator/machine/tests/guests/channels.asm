. case: a command takes 6 cycles to fetch, and a byte its latency; the machine halts when the channel has ended
. with: 13=null:,latency=10
. expect: cycles=79 instructions=4 13.written=5 13.work=50 cpu.idle=58 0210=001010 0219=000000000005
        ORG     0x1000
GO      LDA     #1
        LDS     #PROG
        SIO
HALT    J       HALT
        RESB    6
PROG    BYTE    X'230005001000000000000000'
        END     GO

. case: a byte takes one cycle without latency, and the commands of a program run in turn
. with: 13=null: 14=random:seed=42
. expect: cycles=42 14.read=3 13.written=4 BUFFER=A17BBA00 021C=000004
P       START   1000
        LDA     #1
        LDS     #PROG
        SIO
        RSUB
PROG    CCREAD  14,BUFFER,3
        CCWRITE 13,BUFFER
        CCEND
BUFFER  RESB    4

. case: TIO gives < before any start, = while busy, and > after a short read
. with: F1=null:
. expect: BEFORE=810000 DURING=800000 AFTER=820000 02F9=000001000000
P       START   1000
        LDA     #15
        TIO
        STSW    BEFORE
        LDS     #PROG
        SIO
        TIO
        STSW    DURING
        TIO
        STSW    AFTER
HALT    J       HALT
PROG    CCREAD  F1,AFTER,1
        CCWRITE F1,AFTER,1
BEFORE  RESW    1
DURING  RESW    1
AFTER   RESW    1

. case: a long wait on TIO is counted exactly
. with: 10=zero:,latency=100000
. expect: instructions=92316 cycles=600049 cpu.polling=600015 cpu.computing=34
P       START   1000
        LDA     #1
        LDS     #PROG
        SIO
WAIT    TIO
        JEQ     WAIT
HALT    J       HALT
PROG    CCREAD  10,BUFFER
        CCEND
BUFFER  RESB    6

. case: idle time is skipped, however long
. with: 10=zero:,latency=1000000000000 max-instructions=4
. expect: cycles=60000000000000029 10.read=60000
P       START   1000
        LDA     #1
        LDS     #PROG
        SIO
HALT    J       HALT
PROG    CCREAD  10,BUFFER
        CCEND
BUFFER  RESB    60000

. case: a limit moves the bytes whose time has passed
. with: 10=null:,latency=100 max-cycles=350
. expect: stop=limit cycles=350 10.written=3
. says: busy channels: 1
P       START   1000
        CHSTART 10,PROG
HALT    J       HALT
PROG    CCWRITE 10,PROG,9
        CCEND

. case: the limit on output holds for a channel
. with: 10=null: max-output=4
. expect: stop=limit 10.written=4
P       START   1000
        CHSTART 10,PROG
HALT    J       HALT
PROG    CCWRITE 10,PROG,9
        CCEND

. case: HIO moves the bytes whose time has passed, loses none, and raises no interrupt
. with: 10=random:seed=42,latency=100
. expect: BUFFER=A17B0000 A=0000BA 0219=000002000002 SW=801000 io.taken=0
P       START   1000
        CHSTART 10,PROG
        CLEAR   X
DELAY   TIX     #30
        JLT     DELAY
        HIO
        RDCHAR  10
        ALLOWINT IO
HALT    J       HALT
PROG    CCREAD  10,BUFFER
        CCEND
BUFFER  RESB    4

. case: HIO leaves an idle channel as it is
. expect: SW=810000 0239=000000
P       START   1000
        CHHALT  30
        TIO
HALT    J       HALT

. case: a device is busy for TD while its channel has it, and RD waits its turn
. with: 10=random:seed=42,latency=100
. expect: TESTED=800000 BUFFER=A17B A=0000BA 10.stall=186
P       START   1000
        CHSTART 10,PROG
        RMO     A,A
        RMO     A,A
        TD      #0x10
        STSW    TESTED
        RD      #0x10
HALT    J       HALT
PROG    CCREAD  10,BUFFER
        CCEND
BUFFER  RESB    2
TESTED  RESW    1

. case: SIO on a busy channel is a fault
. with: 10=zero:,latency=100
. expect: stop=fault code=0
. says: channel 1 is busy
P       START   1000
        CHSTART 10,PROG
        SIO
HALT    J       HALT
PROG    CCREAD  10,PROG,1

. case: a device code is no channel
. expect: stop=fault code=0
. says: the first hex digit of the device code
        LDA     #0xF1
        TIO
HALT    J       HALT

. case: each wrong program ends with its status, and is warned of if nobody looks
. with: 20=zero: 30=zero: 50=random:
. expect: 0219=000003 0229=000004 0239=000005 0249=000005 0259=000006
. says: channel 1 ended with status 3 (no such device), and the program never looked
. says: add --dev 10=input.txt
. says: device 20 has the commands 1 (read), 2 (write)
. says: channel 3 ended with status 5
. says: channel 4 ended with status 5
. says: device 50: the device cannot be written
P       START   1000
        CHSTART 10,READ
        CHSTART 20,ODD
        CHSTART 30,FAR
        CHSTART 40,LAST
        CHSTART 50,WRITE
        CHWAIT  10
HALT    J       HALT
READ    CCREAD  10,READ,1
ODD     CCCTRL  20,9
FAR     CCREAD  30,LAST,3
WRITE   CCWRITE 50,READ,1
LAST    EQU     0xFFFFE

. case: a jump on TIO's answer, or a read of the status, is looking
. expect: A=000003
P       START   1000
        CHSTART 10,READ
        CHSTART 20,READ
        CHWAIT  10
        JGT     NEXT
NEXT    CHSTAT  20
HALT    J       HALT
READ    CCREAD  10,READ,1

. case: a failure is still warned of after its channel has been started again
. expect: 0219=000000
. says: status 3
P       START   1000
        CHSTART 10,READ
        CHSTART 10,NOTHING
        CHWAIT  10
        JLT     HALT
HALT    J       HALT
READ    CCREAD  10,READ,1
NOTHING CCEND

. case: a channel that never stops reading at the end of its input is stopped
. with: 10=null:
. expect: stop=device-error
. says: never tests for the end of its input
P       START   1000
AGAIN   CHSTART 10,READ
        J       AGAIN
READ    CCREAD  10,READ,1

. case: a channel's write into code that has run takes effect
. with: 10=ramdisk:
. expect: T=000064 A=000002
P       START   1000
        WRBLOCK 10,0,NEW,3
LOOP    JSUB    OLD
        TIX     #100
        JLT     LOOP
        RMO     X,T
        RDBLOCK 10,0,OLD,3
        JSUB    OLD
HALT    J       HALT
OLD     LDA     #1
        RSUB
NEW     LDA     #2
        RSUB

. case: a work area over the program's instructions is warned of
. with: source
. expect: stop=halt
. says: the work area of channel 0 overwrites the instruction at 000209
GO      CHSTART 05,NOTHING
HALT    J       HALT
NOTHING CCEND
        ORG     0x209
        RSUB
        END     GO

. case: so is one over a buffer, but not one over padding or over its own names
. with: source
. expect: stop=halt
. says: the work area of channel 2 overwrites the data at 000220 (BUFFER+1
. never says: channel 0
. never says: channel 1
GO      CHSTART 05,NOTHING
        CHSTART 10,NOTHING
        CHSTART 20,NOTHING
HALT    J       HALT
NOTHING CCEND
        RESB    0x210-*+GO
AREA    RESB    9
STATUS  RESW    2
BUFFER  RESB    80
        END     GO

. case: a count or a block number that does not fit a command is status 5, not another number
. expect: 0219=000005 0229=000005
P       START   1000
        WRBLOCK 10,FAR,FAR
        JLT     HALT
        WRREC   20,FAR,LONG
        JLT     HALT
HALT    J       HALT
FAR     WORD    0x100002
LONG    WORD    -1

. case: a store into the status is not looking, and a missing end is suggested
. with: 10=null:
. expect: 10.written=1
. says: lacks its end
P       START   1000
        CHSTART 10,PROG
        CHWAIT  10
        STA     0x219
HALT    J       HALT
PROG    CCWRITE 10,PROG,1
        BYTE    C'Hello, there'

. case: a command that takes the device during an RD comes first
. with: 10=random:seed=42
. expect: BUFFER=A17B A=0000BA
P       START   1000
        CHSTART 10,PROG
        RD      #0x10
HALT    J       HALT
PROG    CCREAD  10,BUFFER
        CCEND
BUFFER  RESB    2

. case: looking counts after much computing, and with an interrupt between TIO and its jump
. expect: timer.taken=1 NEXT=37
P       START   1000
        CHSTART 10,READ
        CHSTART 20,READ
        CLEAR   X
WORK    TIX     MANY
        JLT     WORK
        CHSTAT  10
        ONINT   TIMER,TICKED
        ALLOWINT TIMER
        STI     #1
        +LDT    #20140
DELAY   TIXR    T
        JLT     DELAY
        LDA     #2
        RMO     A,A
        RMO     A,A
        TIO
        JGT     HALT
HALT    J       HALT
TICKED  LDCH    @0x169
        STCH    NEXT
        RETINT  TIMER
NEXT    RESB    1
MANY    WORD    20000
READ    CCREAD  10,READ,1

. case: labelled padding over the work areas is no mistake
. with: source
. expect: stop=halt
P       START   0
        +J      GO
PAD     RESB    4092
GO      CHSTART 05,NOTHING
HALT    J       HALT
NOTHING CCEND
