. Writes a line to device 20, through the module.
SAMPLE  START   0
        WRLINE  20,C'Hello, driver!'
HALT    J       HALT
        END     SAMPLE
