. case: START is decimal, literals fill a word, and floats are IEEE
. with: sictools
. code: E32009 E32009 732007 4F0000 050000 05 3FF800000000
. records: HP_____0003E8000016
P       START   1000
        TD      =X'05'
        TD      =BYTE 5
        LDF     =F'1.5'
        RSUB

. case: what SicTools stops reading is a comment, with a warning
. with: sictools
. code: 032005 B850 4F0000 000001
. warning: name the expression with EQU
. warning: write only the register
. warning: give each value a line of its own
        LDA     V+3
        TIXR    T3
        RSUB
V       WORD    1,2

. case: the lines of macros are read in full
. with: sictools
. code: 032009 3F2FFA 000001 000002
M       MACRO
        LDA     V+6
        J       *-3
V       WORD    1,2
        MEND
        M

. case: which symbols SicTools takes for absolute
. with: sictools
. code: 01000C 01000C 012001 4F0000
. records: M00000103
GO      LDA     #HERE
        LDA     #SIZE
        LDA     #LESS
        RSUB
HERE    EQU     *
SIZE    EQU     HERE-GO
LESS    EQU     HERE-GO-2

. case: addresses are numbers
. with: sictools
. code: 000006 000001
. warning: only if the program is not moved
. warning: only if the program is not moved
        WORD    TWICE
V       WORD    V/3
TWICE   EQU     V+V

. case: a block ends where its counter stops
. with: sictools
. records: T0001000101 T0000000102
        ORG     256
        BYTE    1
        ORG
        USE     NEXT
        BYTE    2

. case: SicTools reads one term of a value too
. with: sictools
. code: 000003
. warning: name the expression with EQU
        WORD    3*4
