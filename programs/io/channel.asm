. The job by channel. One record is written while the next is read, but the CPU cannot compute until both are done.
.   sicemu --stats --dev F1=file:numbers.txt,latency=1000 --dev 05=file:out.txt,latency=1000 channel.asm
CHANNEL START   1000
NEXT    RDREC   F1,IN,LENGTH,MAX=INSIZE
HALT    JEQ     HALT
        CHWAIT  05              . OUT is the channel's until its write has ended
        LDX     #IN
        LDT     LENGTH
        ADDR    X,T
        LDS     #OUT
        JSUB    JOB
        WRSTART 05,OUT,SIZE
        J       NEXT

        INCLUDE 'job.inc'
SIZE    WORD    OUTSIZE
LENGTH  RESW    1
IN      RESB    INSIZE
OUT     RESB    OUTSIZE
        END     NEXT
