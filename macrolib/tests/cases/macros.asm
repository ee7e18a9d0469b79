. case: the program's definition wins over the library's, even from further down
. code: 000001 000002
RDCHAR  MACRO   &N
        WORD    &N
        MEND
        RDCHAR  1
        WRCHAR  2
WRCHAR  MACRO   &N
        WORD    &N
        MEND

. case: the library does not see the program's macros
. code: B400 E100F1 332FFA D900F1 4F0000
CLEAR   MACRO   &R
        BYTE    0
        MEND
        RDCHAR  F1
        RSUB

. case: a call's label when the first line has one, and when there is no line
. code: 3F2FFD 000000 000003
SPIN    MACRO
$L      J       $L
        MEND
NONE    MACRO
        MEND
ONE     SPIN
TWO     NONE
        WORD    ONE,TWO

. case: a label spelt like a macro
. code: 000007 000000
COPY    MACRO   &N
        WORD    &N
        MEND
COPY    START   0
        COPY    7
        WORD    COPY

. case: conditions and loops outside any macro
. code: 01 04 09 FF
&I      SET     1
        WHILE   (&I LE 3)
        BYTE    &I*&I
&I      SET     &I+1
        ENDW
        IF      (&I EQ 3)
        BYTE    0
        ELSE
        BYTE    255
        ENDIF

. case: conditions can use a name that EQU defines, and sums passed down a recursion
. code: 03 02 01
N       EQU     3
DOWN    MACRO   &N
        IF      (&N EQ 0)
        MEXIT
        ENDIF
        BYTE    &N
        DOWN    &N-1
        MEND
        DOWN    N

. case: a variable that nothing sets
. code: 00 00 522644
. warning: did you mean VALUE?
. warning: write &VALUE->1
M       MACRO   &VALUE
        BYTE    &VALEU
        BYTE    &VALUE1 this &COMMENT stays
        BYTE    C'R&D'
        MEND
        M       5

. case: notes
. note: 3 is small
. warning: 3 is odd
. error: 3 isn't 4
M       MACRO   &N
        MNOTE   NOTE,'&N is small'
        MNOTE   4,'&N is odd'
        MNOTE   '&N isn''t 4'
        MEND
        M       3

. case: wrong calls
. error: too many arguments
. error: did you mean SIZE?
. error: PLACE is given twice
. error: never closed
. error: start the label with $
M       MACRO   &PLACE,&SIZE=1
AGAIN   RESB    &SIZE
        MEND
        M       1,2,3
        M       SIEZ=2
        M       1,PLACE=2
        M       (1,2
        M
        M

. case: flawed definitions
. error: this block has no ENDIF
. error: this ENDW has no WHILE
. error: &P is declared twice
. error: no line of this macro starts with .AWAY
. warning: write &P, both here and in the body
A       MACRO
        IF      (1 EQ 1)
        MEND
B       MACRO
        ENDW
        MEND
C       MACRO   &P,&P
        MEND
D       MACRO
        AGO     .AWAY
        MEND
E       MACRO   P,Q
        LDA     P
        MEND

. case: a definition that does not end
. error: this MACRO has no MEND
A       MACRO
        WORD    1

. case: wrong conditions
. error: `V` is not a number
. error: expected an operator
. error: divides by zero
. error: too large
A       MACRO   &N
        IF      (&N GT 1)
        ENDIF
        MEND
        A       V
        IF      (1 IS 1)
        ENDIF
&Q      SET     1/0
&Q      SET     9223372036854775807+1

. case: endless recursion
. error: nested deeper than the limit of 10000
M       MACRO
        M
        MEND
        M

. case: an argument that doubles
. error: the expansion does not end
M       MACRO   &A
        M       &A&A
        MEND
        M       X

. case: the library refuses bad arguments, once for each call
. error: the device must be two hex digits, such as F1 or 05, not `5`
. error: the argument LENGTH is missing
. error: for a number, write =NUMBER
. error: an end-of-record byte must be two hex digits
. error: NOWHERE is not defined
. error: DIGITS must be 1 to 6
. error: the stack takes the registers
. error: put a line `STACK` among the program's data
. error: DEVICE$ is not an instruction
V       RDCHAR  5
        RDBUFF  F1,W
        WRBUFF  05,W,12
        RDBUFF  F1,W,W,(0A,NL)
        RDLINE  F1,NOWHERE,W
        WRHEX   05,7
        PUSH    V
        POP     A
        DEVICE$ F1
W       RESW    1

. case: the library under plain SIC
. with: sic
. error: this macro needs SIC/XE
        WRDEC   05

. case: blanks round the = of a keyword
. code: 07 05
M       MACRO   &A,&B = 7
        BYTE    &B
        MEND
        M       0
        M       0, B = 5

. case: an indexed operand as an argument
. code: 03A003 4F0000 000001
M       MACRO   &PLACE
        LDA     &PLACE
        MEND
        M       (V,X)
        RSUB
V       WORD    1

. case: a comment does not stand in for an omitted argument
. error: STA needs an operand
M       MACRO   &PLACE
        STA     &PLACE  total gets it
        MEND
        M
TOTAL   WORD    0

. case: arguments that are read as comments
. warning: write an expression without blanks
. warning: put a comma before an argument
. warning: put a comma before an argument
M       MACRO   &A,&B
        BYTE    &A
        MEND
        M       2 + 3
        M       2 3
        M       2 C'a b'
        M       2 is even

. case: the EQU that a condition sees is the one that the assembler sees
. code: 04 01 09
M       MACRO   &N
&V      SET     &N+0
        BYTE    &V
        MEND
N       EQU     2 + 2;four
        M       n
        IF      (0 = 1 || 1 = 1 && 0)
K       EQU     0
        ELSE
K       EQU     1
        ENDIF
        M       K
NEXT    CSECT
N       EQU     X'09'
        M       N

. case: attributes of labels however they are written
. code: 0A 42 06 57
M       MACRO   &DATA
&TYPE   SET     T'&DATA
        BYTE    S'&DATA,C'&TYPE'
        MEND
        M       ten
        M       ALONE
TEN     RESB    2*5
ALONE
        RESW    2

. case: what an expression cannot drop
. error: ELSE cannot have a condition
. error: ELSE cannot have a condition
. error: cannot go on like this
. error: cannot go on like this
M       MACRO
        IF      (1)
        ELSE    IF (2)
        ELSEIF  (3)
        ENDIF
        MEND
&V      SET     1.5
&V      SET     TABLE,X

. case: slips in a definition
. warning: write &PLACE, both here and in the body
. warning: put commas between parameters
. error: did you mean $AGAIN?
A       MACRO   &PLACE
        LDA     PLACE
        MEND
B       MACRO   &ONE &TWO
$AGAIN  J       AGAIN
        MEND
        B

. case: a sequencing symbol that nothing names hides its MEND
. error: line 5 is a comment, since no AIF or AGO names .DON
        MACRO
        M
        AGO     .DONE
.DON    MEND

. case: a macro that hides an instruction from itself
. error: rename the macro
ADD     MACRO   &A
        ADD     &A
        MEND
        ADD     1

. case: the library knows what its arguments are declared as
. error: for a number, write SIZE=NUMBER
. error: LENGTH must be the label of a word, not `THREE`
. error: LENGTH must be the label of a word, not `TEXT`
. error: WIDTH must be a number
. error: leave out the =
. warning: write MAX=10
        RDLINE  F1,TEXT,80
        WRBUFF  05,TEXT,THREE
        RDSTR   F1,WORD,TEXT
        WRDEC   05,WORD
        WRSTR   05,=C'ab'
        RDBUFF  F1,TEXT,WORD
THREE   EQU     3
TEXT    RESB    10
WORD:   RESW    1

. case: a call in the library's name, with a label of that name or a comment that reads like a statement
. code: 4F0000 000009
        RETURN  CLEAR A LATER
STACK   STACK   5

. case: dashes start a comment after a macro-time expression
. code: 000002
M       MACRO
&N      SET     3-1     -- two
        IF      (&N EQ 2)  -- it is
        WORD    &N
        ENDIF
        MEND
        M

. case: the builders of channel commands
. code: 110005 000024 250002 000024 4A0000 000007 300000 0FFFFF 400000 000000 000000 000000
        CCREAD  F1,BUFFER
        CCWRITE 05,BUFFER,2
        CCCTRL  3A,4,7
        CCSEEK  10,0xFFFFF
        CCSYNC  10
        CCEND
BUFFER  RESB    5

. case: the channel and system macros refuse what cannot be meant
. error: the device must be two hex digits
. error: moves 0 to 65535 bytes
. error: is not known here
. error: one hex digit from 3 to F
. error: the class must be
. error: a class must be
. error: an ID is a number from 0 to 15
GO      CHWAIT  F
        RDSTART F1,BIG
        RDSTART F1,BIG+1
        CCCTRL  10,2
        ONINT   DISK,GO
        ALLOWINT TIMER,DISK
        USERMODE GO,16
BIG     RESB    70000

. case: GETBUF cannot share its channel
. warning: GETBUF needs the channel of 01 to itself
GO      GETBUF  00,PAIR
        PUTBUF  01,PAIR
        PUTBUF  01,PAIR
        PUTBUF  11,PAIR
$END    RSUB
PAIR    BUFPAIR 8
        BYTE    C'100% R&D'

. case: each section knows the size of its own label, and that of one that only another has
. code: 000004 000002 000009 000002
SIZE    MACRO   &NAME
&N      SET     S'&NAME
        WORD    &N
        MEND
P       START   0
        EXTDEF  ONLY
        SIZE    B
        SIZE    ONLY
B       RESB    4
ONLY    RESB    2
Q       CSECT
        EXTREF  ONLY
        SIZE    B
        SIZE    ONLY
B       RESB    9

. case: a number too large for its field of a channel command is an error
. error: holds 0 to 1048575
. error: moves 0 to 65535 bytes
. error: byte
        CCSEEK  10,0x100000
        CCCTRL  10,5,0,70000
        CCWRITE F1,BIG,PAST-BIG
BIG     RESB    70000
PAST    EQU     *
