. Copies block 1 of disk 10 to block 0.
        RDBLOCK 10,1,BUF
        WRBLOCK 10,0,BUF
HALT    J       HALT
BUF     RESB    2
