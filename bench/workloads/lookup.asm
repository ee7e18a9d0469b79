. Reads one byte from each of the first BLOCKS blocks of disk 10, in a scattered order, until it has made 2^21 reads.
. BLOCKS, a power of two, comes from device F1.
LOOKUP  START   1000
FIRST   RDDEC   F1
        SUB     #1
        STA     MASK
        CLEAR   X
NEXT    LDA     BLOCK
        MUL     #421
        ADD     #1
        AND     MASK
        STA     BLOCK
        RDBLOCK 10,BLOCK,ONE
        TIX     READS
        JLT     NEXT
HALT    J       HALT
READS   WORD    0x200000
MASK    RESW    1
BLOCK   WORD    0
ONE     RESB    1
        END     FIRST
