. with: tables
        MACRO
&LABEL  REPEAT  &TIMES,&OP=ADD
        LCL     &DONE
        GBL     &TOTAL
.NOTE this is a comment, since no AIF names it
&LABEL  CLEAR   A
.AGAIN  AIF     (&DONE EQ &TIMES) .OUT
        &OP     #&TOTAL
&DONE   SET     &DONE+1
&TOTAL  SET     &TOTAL+1
        AGO     .AGAIN
.OUT    MEND
        MACRO
        ABOUT   &THING
        AIF     (T'&THING NE B).OTHER
        BYTE    L'&THING,S'&THING
        MEXIT
.OTHER  ANOP
        WORD    L'&THING,S'&THING
        MEND
TOP     REPEAT  2
        REPEAT  1,OP=SUB
        ABOUT   TEXT
        ABOUT   WORDS
TEXT    BYTE    C'four',0
WORDS   RESW    5
