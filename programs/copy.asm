. Copies device F1 to device 05, up to the end of the input or a 00 byte.
. It leaves the number of bytes in X.
COPY    START   0
BEGIN   CLEAR   X
        CLEAR   A           . RD sets only the low byte of A
FETCH   TD      SOURCE
        JEQ     FETCH
        RD      SOURCE
        COMP    #0          . RD gives 00 at the end of input
        JEQ     HALT
SEND    TD      SINK
        JEQ     SEND
        WD      SINK
        TIXR    X
        J       FETCH
HALT    J       HALT
SOURCE  BYTE    X'F1'
SINK    BYTE    X'05'
        END     BEGIN
