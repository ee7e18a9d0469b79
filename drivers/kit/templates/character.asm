. Writes a line to device 20, reads it back, and prints it.
SAMPLE  START   0
        WRLINE  20,C'Hello, driver!'
        RDLINE  20,LINE,LENGTH
        WRLINE  01,LINE
HALT    J       HALT
LENGTH  RESW    1
LINE    RESB    80
        END     SAMPLE
