. Copies device F1 to device 05 a record at a time, up to the end of the input or a 00 byte.
. RDBUFF and WRBUFF come from the built-in library.
RECORDS START   0
NEXT    RDBUFF  F1,RECORD,LENGTH,MAX=SIZE
        WRBUFF  05,RECORD,LENGTH
        LDA     LENGTH
        COMP    #SIZE       . a shorter record is the last
        JEQ     NEXT
HALT    J       HALT
SIZE    EQU     512
LENGTH  RESW    1
RECORD  RESB    SIZE
        END     NEXT
