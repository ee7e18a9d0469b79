. case: formats 1 and 2
. code: C4 F8 B410 9045 AC90 A40F A850 B0D0 B850 A004 4F0000
        FIX
        TIO
        CLEAR   X
        ADDR    S,T
        RMO     SW,A
        SHIFTL  A,16
        SHIFTR  T,#1
        SVC     13
        tixr    t
        COMPR   A S
        RSUB

. case: a register by its number, through EQU or bare
. code: AC13 AC41 4F0000
. warning: 4 is read as the number of register S
INDEX   EQU     1
        RMO     INDEX,B
        RMO     4,X
        RSUB

. case: every mode of formats 3 and 4
. code: 032011 012FFA 02200B 03A008 010FFF 030FFF 3E2FEB 4F0000 000007
. records: HP_____00010000001B E000100
P       START   100
GO      LDA     V-4
        LDA     #GO
        LDA     @V-4
        LDA     V-4,X
        LDA     #4095
        LDA     4095
        J       @GO
        RSUB
V       WORD    7
        END     GO

. case: format 4 has an M record only for an address
. code: 03100010 011FFFFF 0F900010 4F100000
. records: M00000105 M00000905 E
        +LDA    V
        +LDA    #0xFFFFF
        +STA    V,X
        +RSUB
V       RESW    1

. case: PC reaches 2047 forward and 2048 back
. code: 3F27FF 3F2800
        J       FAR
        RESB    2
BACK    RESB    2045
FAR     J       BACK

. case: the base is used only where PC does not reach, and NOBASE ends it
. code: 69101000 034003 032FF6 001003 4F0000
. records: M00000105 M00000B04
GO      +LDB    #TABLE
        BASE    TABLE
        LDA     TABLE+3
        LDA     GO
        NOBASE
        LDA     TABLE+3
        RSUB
        ORG     0x1000
TABLE   RESW    2

. case: out of reach, a direct address comes before the plain SIC format
. code: 030900 020900 009000 4F0000
. records: M00000103 M00000403 M00000704
        LDA     NEAR
        LDA     @NEAR
        LDA     FAR,X
        RSUB
        ORG     0x900
NEAR    RESB    0x700
FAR     RESB    1

. case: --strict refuses both
. with: strict
. error: NEAR is out of reach of format 3
. error: put LTORG after a jump nearby
. error: cannot index an indirect operand
        LDA     NEAR
        LDA     =5
        LDA     @0,X
        RESB    5000
NEAR    RESB    1

. case: an operand beyond the base
. warning: it is 4096 bytes from BASE TABLE
        +LDB    #TABLE
        BASE    TABLE
        LDA     TABLE+4096
        RSUB
TABLE   RESB    5000

. case: when nothing reaches, the error offers the ways out
. error: write +LDA for format 4, or load B
. error: write +J for format 4
. error: 4096 does not fit the instruction, which holds 0 to 4095
. error: use a literal: `LDA =1048576`
        LDA     FAR
        J       @MIDDLE
        RESB    8000
MIDDLE  RESB    40000
FAR     LDA     #4096
        +LDA    #0x100000

. case: a large number stays put when the program moves, if it can
. code: 001388 012382 4F0000
. warning: it changes if the program is moved
        START   1000
        LDA     5000
        LDA     #5000
        RSUB

. case: a number as the base
. code: 6910B800 574005 4F0000
        +LDB    #0xB800
        BASE    0xB800
        STCH    0xB805
        RSUB

. case: a base that nothing loads
. warning: nothing in the file loads B
        BASE    V
        LDA     V
        RSUB
        RESB    3000
V       RESW    1

. case: negative immediates
. code: 010FFF 011FFFFE 4F0000
. warning: the machine will load 4095
. warning: use a literal: `LDA =-2`
        LDA     #-1
        +LDA    #-2
        RSUB

. case: an immediate store
. code: 0D2003 4F0000
. warning: STA cannot store into an immediate value
        STA     #V
        RSUB
V       RESW    1

. case: wrong operands
. error: LDA needs an operand
. error: CLEAR has no format 4
. error: Q is no register
. error: V is no register
. error: ADDR needs two operands
. error: the count takes 1 to 16
. error: SVC takes 0 to 15
. error: an immediate operand cannot be indexed
. error: only X can follow the comma
. error: too many operands
. error: X is a register
. error: for a device, write =X'F1'
V       LDA
        +CLEAR  X
        CLEAR   Q
        RMO     A,V
        ADDR    A
        SHIFTL  A,17
        SVC     16
        LDA     #1,X
        LDA     V,S
        CLEAR   A,X
        ADD     X
        RD      F1

. case: plain SIC
. with: sic
. code: 04100C 50900F DC1012 4C0000 000000 414243 05
. records: M00100104 M00100404 M00100704 E001000
P       START   1000
GO      LDX     ZERO
        LDCH    TEXT,X
        WD      =X'05'
        RSUB
ZERO    WORD    0
TEXT    BYTE    C'ABC'
        END     GO

. case: plain SIC refuses what it lacks
. with: sic
. error: plain SIC does not have LDB
. error: format 4
. error: immediate operands
. error: indirect addressing
. error: the base register
. error: passes the end of memory
V       LDB     V
        +LDA    V
        LDA     #1
        J       @V
        BASE    V
        RESB    32768

. case: code that runs on
. warning: runs on into data
. warning: runs on into a literal pool
. warning: runs on into empty memory
        LDA     V
V       WORD    1
        LDA     =1
        LTORG
        LDA     V

. case: an instruction written in hex is not data
. code: 010001 C4 4F0000
        LDA     #1
        BYTE    X'C4'
        RSUB

. case: a start in the data, and a device code in a word
. warning: the program starts here, in its data
. warning: WD reads only the first byte of DEVICE
DEVICE  WORD    5
        WD      DEVICE
        RSUB

. case: operands that are likely slips
. warning: write #1 or =1
. warning: COMP takes SIZE for an address
. warning: for indexing, write CHAR,X
. warning: STA moves 3 bytes, but CHAR has only 1
. warning: write LDB #V
. warning: write @V
        ADD     1
        COMP    SIZE
        LDA     0x3
        LDCH    CHAR X
        STA     CHAR
        LDA     PARTS
        LDB     V
        BASE    V
        J       V
SIZE    EQU     3
CHAR    RESB    1
PARTS   BYTE    1
        BYTE    2,3
V       RESW    1

. case: notations of other machines
. error: for two registers, write ADDR
. error: for indexing, write PLACE,X
. error: write a quote inside a constant twice
. error: write `N EQU VALUE`
. error: use two of them
. error: `А` is U+0410
V       ADD     S,A
        LDA     V(X)
        BYTE    C'it's'
N = 5
        JNE     V
        LDА     V

. case: slips of one key
. error: did you mean RSUB?
. error: write `LDA V`
. error: remove the comma
. error: #1 is no register
FIRST   J       FIRST
ONE     RSB
TWO     LDAV
        LDA     V,
        ADDR    #1,A
V       WORD    1

. case: a dot for the comma before X
. warning: for indexing, write V,X
        LDA     V.X
        RSUB
V       WORD    1

. case: a label past the end of plain SIC needs no literal
. with: sic
. error: R lies too high
. error: passes the end of memory
P       START   7FFA
        STL     R
        RSUB
R       RESW    1

. case: END may repeat the digits of START
. records: E001000
P       START   1000
HALT    J       HALT
        END     1000
