. The job with polling. The CPU waits for every byte, so reading, computing and writing take turns.
.   sicemu --stats --dev F1=file:numbers.txt,latency=1000 --dev 05=file:out.txt,latency=1000 polled.asm
POLLED  START   1000
NEXT    RDBUFF  F1,IN,LENGTH,MAX=INSIZE
        LDA     LENGTH
        COMP    #0
HALT    JEQ     HALT
        LDX     #IN
        LDT     LENGTH
        ADDR    X,T
        LDS     #OUT
        JSUB    JOB
        WRBUFF  05,OUT,SIZE
        J       NEXT

        INCLUDE 'job.inc'
SIZE    WORD    OUTSIZE
LENGTH  RESW    1
IN      RESB    INSIZE
OUT     RESB    OUTSIZE
        END     NEXT
