. Sends each line of its input to server.asm as a message, and prints the answer.
.     sicemu --dev 30=tcp:connect=5000,push=slip programs/net/client.asm
CLIENT  START   1000
NEXT    RDLINE  00,TEXT,LENGTH
HALT    JEQ     HALT
        LDA     LENGTH
        COMP    #0              a frame cannot be empty
        JEQ     SHOW
        WRREC   30,TEXT,LENGTH
        JGT     LOST
        RDREC   30,TEXT,LENGTH
        JEQ     LOST
SHOW    WRBUFF  01,TEXT,LENGTH
        WRLINE  01
        J       NEXT
LOST    WRLINE  02,C'The server does not answer.'
STOP    J       STOP
LENGTH  RESW    1
TEXT    RESB    512
        END     NEXT
