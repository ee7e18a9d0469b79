LOAD    MACRO   &PLACE
        LDA     &PLACE
        MEND
TWICE   MACRO   &PLACE
        LOAD    &PLACE
        LOAD    &PLACE
        MEND
GO	TWICE	TOTL
        RDBUFF  F1,BUFER,TOTAL
        STA     #TOTAL
        JMP     GO
TOTAL   WORD    0
BUFFER  RESB    10
