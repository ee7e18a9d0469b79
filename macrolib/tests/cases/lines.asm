. case: comments of every kind
. code: 03200F 03200C 032009 032006 032003 4F0000 000001
; one
   // two
# three
* four
        LDA     V . five
        LDA     V; six
        LDA     V//seven
        LDA     V.eight
        LDA     V don't ADD, just load
        RSUB    RETURN TO THE CALLER
V       WORD    1 -- nine

. case: line numbers, and the addresses and code of a pasted listing
. code: 032003 4F0000 000001
5	P	START	0
10	.
190a	GO	LDA	V
  20  0003   RSUB   4F0000
25 0006 V WORD 1 000001

. case: labels of every kind
. code: 3F2000 3F2000 3F2000 3F2000 3F2000 3F2000 4F0000
        J       a_very_long_label$1
a_very_long_label$1 J colon
colon:J alone
alone
        J       indented
   indented J   größe
größe : J       X
X       RSUB

. case: a label on the line above its EQU
. code: 000005
FIVE
        EQU     5
        WORD    FIVE

. case: placeholders in empty fields
. code: 032003 4F0000 000001
**      START   0
**      LDA     V
-       RSUB    -
V       WORD    1
**      END     **

. case: operations in column 1
. code: 03200B B410 4B2003 3F2FF5 4F0000 000001
GO LDA V
CLEAR X CLEAR THE INDEX
JSUB SUB
J GO
SUB RSUB
V WORD 1
END GO

. case: labels spelt like operations
. code: 4B2006 3F200C C0 C4 C8 1B2009 1F2006 4F0000 3F2FFD 000001
float   START   0
        JSUB    add  the numbers
        J       end
        FLOAT
fix     FIX
        NORM
add
        ADD     word
sub     sub     word
rsub:   RSUB
end
        J       end
word    WORD    1
        END     float
. warning: fix could be a label or the operation

. case: jumps to such labels in column 1
. code: 4B2003 3F2003 4F0000 3F2FFD
JSUB PUSH
J END
PUSH RSUB
END J END

. case: a comment that reads like a statement
. code: 4F0000
. warning: RSUB could be a label or the operation; it is read as the operation
RSUB ADD nothing more

. case: the macro processor's words are labels outside macros
. code: 3F2000 3F2000 3F2000 3F2000 3F2000 4F0000
MACRO   START   0
IF      J       ELSE
ELSE    J       ENDIF
ENDIF   J       WHILE
WHILE   J       SET
SET     J       ENDW
ENDW
        RSUB

. case: so are the library's names
. code: 4B2003 3F2003 0F2003 4F0000
        JSUB    PUSH  save it
        J       RETURN
PUSH    STA     STACK
RETURN
        RSUB
  STACK RESW    1

. case: the exact spelling of a symbol comes first, then a unique one
. code: 000001 000002 000003
ab      EQU     1
AB      EQU     2
Other   EQU     3
        WORD    ab,AB,OTHER

. case: two other spellings are no match
. error: Ab is not defined
ab      EQU     1
AB      EQU     2
        WORD    Ab

. case: spaces in operands
. code: 03A00F 010007 010006 010001 010005 4F0000 000001
. warning: this is read as a comment, since the is not defined
. warning: all of this is read as the operand
        LDA     V , x
        LDA     # 1 + 2 * 3
        LDA#( 1 + 2 )*2
        LDA     #1 - the first
        LDA     #2 + 3 makes five
        RSUB
V       WORD    1

. case: typography
. code: 3F2FFA 612062 E28099
. warning: not ASCII
        J       *–3
        BYTE    C‘a b’
        BYTE    C'’'

. case: misspellings
. error: did you mean LDA?
. error: did you mean TOTAL?
. error: did you mean RDBUFF?
. error: did you mean STA?
. error: `1st` cannot be a label
. error: TOTAL is defined twice
. error: start it with a dot
        LDQ     #1
        LDA     TOTL
GO      RDBUF   F1,TOTAL,TOTAL
SAT TOTAL
1st     RSUB
TOTAL   WORD    0
TOTAL   WORD    0
This program is by me

. case: a misspelt RSUB
. warning: did you mean RSUB?
H       J       H
        RUSB

. case: banners are comments, whatever words they hold
. code: 032003 4F0000 000001
. warning: write INCLUDE 'file'
* MACRO TO READ
#include "more.asm"
        LDA     =1
** CLEAR A FIRST
-- ADD ONE
* ===== the end =====
        RSUB

. case: numbered lines keep their columns
. code: 4B2003 3F2FFD 4F0000 C0 4F0000
1. JSUB SUB
2: H J H
3) SUB RSUB
4          FLOAT  ADD ONE
5          RSUB   END

. case: a label spelt USE
. code: 3F2000 4F0000
        J       USE
USE     RSUB

. case: an unknown operation before a label that is spelt like a known one
. error: a jump is J
        JMP     FIX
FIX:    RSUB

. case: operations that pass for labels
. warning: as an operation, JEQ needs an operand
. warning: a program halts by jumping to itself
JEQ
        HLT
H       J       H

. case: a file that is indented as a whole, with labels spelt like operations
. code: 3F2006 3F2006 3F2006 0F2003 010002 000005
. warning: FIX could be a label
. warning: runs on into data
    GO J RETURN
    J FIX
    J USE
    RETURN STA V
    FIX LDA #2
    USE EQU *
    V WORD 5
