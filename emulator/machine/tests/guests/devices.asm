. case: a device is busy for its latency after each byte
. with: 05=null:,latency=100
. expect: cycles=131 05.polls=10 05.busy=9 05.stall=0
        WD      #5
WAIT    TD      #5
        JEQ     WAIT
        WD      #5
        RMO     A,A
HALT    J       HALT

. case: TD is ready on the very cycle
. with: 05=null:,latency=7
. expect: SW=810000
        WD      #5
        TD      #5
HALT    J       HALT

. case: and busy one cycle before
. with: 05=null:,latency=8
. expect: SW=800000
        WD      #5
        TD      #5
HALT    J       HALT

. case: RD on a busy device stalls
. with: F1=zero:,latency=50
. expect: cycles=61 F1.stall=43 F1.read=2
        RD      #0xF1
        RD      #0xF1
HALT    J       HALT

. case: strict: that is a fault
. with: strict F1=zero:,latency=50
. expect: stop=fault cycles=7 F1.read=1
. says: device F1 is busy
        RD      #0xF1
        RD      #0xF1
HALT    J       HALT

. case: at the end of input RD gives the eof byte, and TD says ready
. with: F1=null:,eof=1a,latency=500
. expect: A=12341A SW=810000 F1.read=0
        LDA     P
        RD      #0xF1
        TD      #0xF1
HALT    J       HALT
P       WORD    0x123456

. case: a program that never tests for the end is stopped
. with: F1=null:
. expect: stop=device-error instructions=2097152
. says: never tests for the end of its input
LOOP    RD      #0xF1
        J       LOOP

. case: random gives the top bytes of the PCG32 test vector
. with: 10=random:seed=42
. expect: OUT=A17BBA83BFCB
LOOP    RD      #0x10
        STCH    OUT,X
        TIX     #6
        JLT     LOOP
HALT    J       HALT
OUT     RESB    6

. case: the clock is sampled by the first RD of each reading
. with: 10=clock:
. expect: OUT=000007000043
LOOP    RD      #0x10
        STCH    OUT,X
        TIX     #6
        JLT     LOOP
HALT    J       HALT
OUT     RESB    6

. case: the clock has a unit and a width
. with: 10=clock:,unit=10,bytes=1
. expect: A=000003
        DIV     #1
        RD      #0x10
HALT    J       HALT

. case: a polling loop follows its device code when that changes
. with: 05=null: 06=null:
. expect: 05.written=50 06.written=50 05.polls=50 06.polls=50
LOOP    TD      DEV
        JEQ     LOOP
        WD      DEV
        TIX     #50
        JLT     LOOP
        LDA     #6
        STCH    DEV
        RMO     X,A
        COMP    #100
        JLT     LOOP
HALT    J       HALT
DEV     BYTE    X'05'

. case: reading an unattached device shows the option to add
. expect: stop=device-error instructions=2
. says: --dev F1=
WAIT    TD      #0xF1
        JEQ     WAIT
        RD      #0xF1
HALT    J       HALT

. case: a device that is only polled counts as unused
. with: 05=null:
. expect: 05.polls=1
. says: never read or wrote device 05
        TD      #5
HALT    J       HALT

. case: a driver without a write entry point refuses at once
. with: 10=random:
. expect: stop=device-error instructions=0
. says: device 10: the device cannot be written
        WD      #0x10
HALT    J       HALT
