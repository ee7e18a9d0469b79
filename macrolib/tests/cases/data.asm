. case: numbers in every base
. code: 00000A 0000FF 0000FF 000008 000005 001000 0000FF 001000 FFFFFF 800000 FFFFFF 00000A
        WORD    10,0xFF,0FFH,0o10,0b101,1000H,$FF,$1000
        WORD    -1, -8388608 , 16777215, 010

. case: characters, hex and escapes
. code: 612062 2E3B2C 69742773 27 0A0922005C41 CAFE 7F80FF 4142 4445
        BYTE    C'a b',c'.;,'
        BYTE    C'it''s'
        BYTE    C'''
        BYTE    C"\n\t\"\0\\\x41"
        BYTE    x'ca FE'
        BYTE    127,-128,255
        BYTE    'AB'
        BYTE    C 'DE'

. case: short constants are padded on the right
. code: 610000 616263640000 BEEF00 224400000000 05
. warning: this word is BEEF00
. warning: a 0 is put in front
        WORD    C'a',C'abcd'
        WORD    X'BEEF'
        FLOT    X'2244'
        BYTE    X'5'

. case: floats in the book's form
. code: 401800000000 C01C00000000 000000000000 407C80000000 400800000000
        FLOT    1,-1.5,0
        FLOT    1e2
        BYTE    F'0.5'

. case: expressions
. code: 00000E 000014 FFFFFD 000001 000042 000006 000003 000007
        WORD    2+3*4,(2+3)*4,-7/2,7%3
        WORD    C'A'+1,LAST-FIRST
FIRST   WORD    --3,[1 + 2]*2+1
LAST    EQU     *

. case: an address in a word is relocated
. code: 000103 000103 000106
. records: M00010006 M00010306 M00010606
P       START   100
        WORD    V
V       WORD    *,P+6

. case: reserved space ends a T record
. records: HP_____000000000016 T0000000101 T0000150102
P       START   0
        BYTE    1
        RESB    N
        RESW    N
        RESF    N
        BYTE    2
N       EQU     2

. case: a T record ends before a statement that does not fit, and a long constant is cut
. records: T0000001C00000000000000000000000000000000000000000000000000000000
. records: T00001C03000001
. records: T00001F1E616161616161616161616161616161616161616161616161616161616161 T00003D0162
        FLOT    0,0,0,0
        BYTE    0,0,0,0
        WORD    1
        BYTE    C'aaaaaaaaaaaaaaaaaaaaaaaaaaaaaab'

. case: EQU looks forward
. code: 000007 000009
. records: M00000306
        WORD    A
A       EQU     B+1
B       EQU     C-D
D       WORD    C
C       EQU     D+6

. case: wrong data
. error: a byte takes -128 to 255
. error: a word takes -8388608 to 16777215
. error: for hex, write 0x1F
. error: write the digit 0
. error: no closing quote
. error: `\q` is no escape
. error: a float is declared with FLOT
. error: the float is too large
. error: divides by zero
. error: cannot be multiplied
. error: a byte needs a number, and this is an address
. error: neither a number nor an address
. error: the count is negative
. error: the address of LATER is needed before it is known
. error: WORD needs an operand
. error: the number is too large
. error: EQU needs a name
V       BYTE    256
        WORD    16777216
        WORD    1F
        BYTE    X'O5'
        BYTE    C'abc
        BYTE    C"\q"
        WORD    1.5
        FLOT    1e400
        WORD    1/0
        WORD    V*2
        BYTE    V
W       EQU     V+V
        RESB    -1
        RESB    LATER-V
LATER   WORD
        WORD    99999999999999999999
        EQU     1

. case: a cycle of EQUs is told once
. error: the cycle is A -> B -> C -> A
A       EQU     B
B       EQU     C+1
C       EQU     A
        WORD    B

. case: doubtful data
. code: 000001 C3A9
. warning: put commas between values
. warning: takes 2 bytes of UTF-8
        WORD    1 2 3
        BYTE    C'é'

. case: literals are as long as written, and equal ones are shared
. code: E3200F 03200D 03200A 03200A 032007 4F0000 05 454F46 000003
        TD      =X'05'
        LDA     =C'EOF'
        LDA     =X'454F46'
        LDA     =3
        LDA     =W'3'
        RSUB

. case: literals with a type
. code: 032012 03200F 53200F 53200C 73200A 732007 4F0000 FFFFFE 07 401C00000000
        LDA     =WORD -2
        LDA     =-2
        LDCH    =BYTE 7
        LDCH    =B7
        LDF     =F'1.5'
        LDF     =FLOT 1.5
        RSUB

. case: literals that hold addresses
. code: 032009 032009 032009 4F0000 000000 000003 000009
. records: M00000C06 M00000F06 M00001206
        LDA     =*
        LDA     =*
        LDA     =BACK
BACK    RSUB

. case: LTORG places the pool, and the next starts empty
. code: 032003 3F2003 000001 032003 4F0000 000001
        LDA     =1
        J       ON
        LTORG
ON      LDA     =1
        RSUB

. case: pool lines pasted from a listing
. code: 032003 3F2003 454F46 E32003 4F0000 05
        LDA     =C'EOF'
        J       ON
        LTORG
*       =C'EOF'
ON      TD      =X'05'
        RSUB
        END
*       =X'05'

. case: literals of the wrong length
. warning: COMP reads 3 bytes, but the literal has only 1
. warning: WD reads only the first byte of this word
. warning: write a float
. warning: stores into a literal
        COMP    =X'0A'
        WD      =5
        ADDF    =2
        STA     =2
        RSUB

. case: an expression may start with a constant
. code: 41 000011 000004 610000
. warning: this is read as a comment
        BYTE    C'a' - 32
        WORD    C'A' - C'0',X'08'/2
        WORD    C'a' - the letter

. case: a name that looks like hex is still a name
. error: EACH is not defined
        WORD    EACH
