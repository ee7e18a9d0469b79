. Asks for a name on standard input (00) and answers on standard output (01).
GREET   START   0
BEGIN   LDX     #ASK
        JSUB    SAY
        CLEAR   X
        LDT     #40         . the longest name
LISTEN  TD      #0
        JEQ     LISTEN
        RD      #0
        COMP    #32         . a line end, or the end of input, ends the name
        JLT     ANSWER
        STCH    NAME,X
        TIXR    T
        JLT     LISTEN
ANSWER  LDX     #HELLO
        JSUB    SAY
        LDX     #CLOSE
        JSUB    SAY
HALT    J       HALT
. Writes the text at X, up to its 00.
SAY     LDCH    0,X
        COMP    #0
        JEQ     SAID
WAIT    TD      #1
        JEQ     WAIT
        WD      #1
        TIXR    X
        J       SAY
SAID    RSUB
ASK     BYTE    C'Your name? '
        BYTE    X'00'
CLOSE   BYTE    X'210A00'
HELLO   BYTE    C'Hello, '
NAME    RESB    41
        END     BEGIN
