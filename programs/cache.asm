. Looks up records on disk 10: for each, one of four index blocks and then one of 48 data blocks, low ones more often.
. The hit rate changes with the size of the cache and with its policy.
.   sicemu --stats --dev 10=disk:a.img,blocks=64 --cache-buffers 8 --cache-policy fifo cache.asm
CACHE   START   1000
LOOKUPS EQU     500
NEXT    JSUB    RANDOM
        AND     #3
        STA     BLOCK
        RDBLOCK 10,BLOCK,RECORD
        JGT     FAILED
        JSUB    RANDOM
        STA     BLOCK
        JSUB    RANDOM
        MUL     BLOCK
        MUL     #48
        SHIFTR  A,16
        ADD     #4
        STA     BLOCK
        RDBLOCK 10,BLOCK,RECORD
        JGT     FAILED
        TIX     #LOOKUPS
        JLT     NEXT
        WRLINE  01,C'500 lookups'
HALT    J       HALT
FAILED  WRLINE  02,C'device 10 must be a disk of 52 blocks or more'
        J       HALT

. Gives the next of a fixed series of numbers from 0 to 255, in A.
RANDOM  LDA     SEED
        MUL     #2021
        ADD     #1
        STA     SEED
        SHIFTR  A,16
        AND     #255
        RSUB

SEED    WORD    1
BLOCK   RESW    1
RECORD  RESB    32
        END     NEXT
