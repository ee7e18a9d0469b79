. Reads a block of disk 10, writes 24 all over it and syncs, eight times over. The writes wait in the cache, so each
. sync queues them all at once, and the scheduler decides how far the head travels.
.   sicemu --stats --dev 10=disk:a.img,blocks=2048 --disk-scheduler elevator scatter.asm
SCATTER START   1000
ROUND   LDA     ROUNDS
        ADD     #700
        STA     INDEX
        RDBLOCK 10,INDEX,FILLER
        CLEAR   X
NEXT    LDA     BLOCK
        MUL     #421
        ADD     #1
        AND     #2047
        STA     BLOCK
        WRBLOCK 10,BLOCK,BLOCK,512      . a block starts with its own number
        JGT     FAILED
        TIX     #24
        JLT     NEXT
        SYNC    10
        JGT     FAILED
        LDX     ROUNDS
        TIX     #8
        STX     ROUNDS
        JLT     ROUND
        WRLINE  01,C'192 blocks written'
HALT    J       HALT
FAILED  WRLINE  02,C'the write failed; device 10 must be a disk of 2048 blocks or more'
        J       HALT

ROUNDS  WORD    0
INDEX   RESW    1
BLOCK   WORD    1000
FILLER  RESB    509
        END     ROUND
