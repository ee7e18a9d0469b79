. case: a fault names its label, its line and the calls behind it
. with: source
. expect: stop=fault code=4
. says: at: 000006 (GO+6, p.asm:17)
. says: source: DIV #0  (p.asm:9)
. says: in the call: SHARE 0  (p.asm:13)
. says: in the call: HALVE 0  (p.asm:17)
. says: registers: A=000005
SHARE   MACRO   &N
        DIV     #&N
        MEND
HALVE   MACRO   &N
        ADD     #1
        SHARE   &N
        MEND
GO      LDA     #4

        HALVE   0

. case: with the source, text that reads as code is still known for data
. with: source
. expect: stop=fault
. says: after `LDA #1` at 000000 (GO, p.asm:4) the program ran on to 000003
GO      LDA     #1
        BYTE    X'190001190001'
