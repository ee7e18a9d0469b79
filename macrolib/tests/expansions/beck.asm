. Parameters, keywords, joining, and labels.
MOVE    MACRO   &FROM,&TO,&VIA=A
. This comment is dropped.
        LD&VIA  &FROM      and this one stays
        ST&VIA  &TO
        MEND
ROW     MACRO   &NAME,&NOTE=
$TOP    MOVE    &NAME->1,&NAME→2,via=T
        J       $TOP
        IF      (&NOTE NE '')
        BYTE    C'$&NOTE'
        ENDIF
        MEND
FIRST   MOVE    ONE, TWO
        MOVE    TO=B,FROM=(TABLE+3)
        MOVE    A,B,,
SECOND  ROW     CELL,NOTE=' '
        ROW     BOX,5
. Lists, loops and conditions.
TABLE   MACRO   &ITEMS,&SKIP
&I      SET     1
        WHILE   (&I LE %NITEMS(&ITEMS))
        IF      (&ITEMS[&I] EQ &SKIP OR NOT (&I LT 4 AND &SEEN GE 0))
        RESW    1
        ELSE
&SEEN   SET     &SEEN+1
        WORD    &ITEMS[&I],&SEEN
        ENDIF
&I      SET     &I+1
        ENDW
        MEND
        TABLE   (7, 08, C',', 9),8
        TABLE   ()
        TABLE   ALONE
. A macro that defines a macro, twice.
USING   MACRO   &OP,&N
STEP    MACRO   &N=&N
$HERE   &OP     #&N
        MEND
        MEND
        USING   ADD,1
        STEP
        USING   SUB,2
        step    9
