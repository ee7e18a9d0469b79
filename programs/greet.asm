. Asks for a name on standard input (00) and answers on standard output (01).
GREET   START   0
BEGIN   WRSTR   01,C'Your name? '
        RDLINE  00,NAME,LENGTH,SIZE
        WRSTR   01,C'Hello, '
        WRSTR   01,NAME
        WRLINE  01,C'!'
HALT    J       HALT
SIZE    EQU     41
LENGTH  RESW    1
NAME    RESB    SIZE
        END     BEGIN
