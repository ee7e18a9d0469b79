. Writes a line to block 7 of device 20, reads it back, and prints it.
SAMPLE  START   1000
        SEEK    20,7
        WRLINE  20,C'Hello, driver!'
        SYNC    20
        SEEK    20,7
        RDLINE  20,LINE,LENGTH
        WRLINE  01,LINE
HALT    J       HALT
LENGTH  RESW    1
LINE    RESB    80
        END     SAMPLE
