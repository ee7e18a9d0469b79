. The job with two buffers each way. Both channels work while the CPU computes, but only one record ahead:
. during a slow record they finish and stand still, and during quick ones the CPU waits for them.
.   sicemu --stats --dev F1=file:numbers.txt,latency=1000 --dev 05=file:out.txt,latency=1000 double.asm
DOUBLE  START   1000
FIRST   OUTBUF  OUT
NEXT    STX     FREE
        GETBUF  F1,IN
HALT    JEQ     HALT
        LDS     FREE
        JSUB    JOB
        LDA     FREE
        ADD     #OUTSIZE
        RMO     A,X
        PUTBUF  05,OUT
        J       NEXT

        INCLUDE 'job.inc'
FREE    RESW    1
IN      BUFPAIR INSIZE
OUT     BUFPAIR OUTSIZE
        END     FIRST
