. Writes a line on standard output, which is device 01.
HELLO   START   0
BEGIN   WRLINE  01,C'Hello, world!'
HALT    J       HALT
        END     BEGIN
