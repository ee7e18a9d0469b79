. case: bare digits after START are hex
. records: HP_____001A00000003 E001A00
P       START   1A00
        WORD    0
        END     P

. case: so are letters, unless they are a symbol
. records: HP_____00A000000003 HQ_____000005000003
P       START   A000
        WORD    0
Q       START   FACE
FACE    EQU     5
        WORD    0

. case: in an expression they are decimal
. records: H______000064000003
        START   10*10
        WORD    0

. case: no START and no END
. records: H______000000000003 T000000034F0000 E
        RSUB

. case: a label may repeat the program's name, and END may have a label
. code: 3F2000 4F0000
. records: E000003
P       START   0
        J       P
P       RSUB
LAST    END     P

. case: statements after END
. code: 032003 4F0000 000007
. warning: this statement comes after END
. warning: is no statement, and is left out
        LDA     V
        RSUB
        END
V       WORD    7
Thank you for reading.

. case: END with digits like those of START
. records: E001003
. warning: it is read as hex
        START   1000
        RSUB
        RSUB
        END     1003

. case: program blocks follow one another in the order of their first use
. records: HP_____000000000016 T00000003032006 T00000903000007 T000003065720064F0000
P       START   0
        LDA     V
        USE     DATA
V       WORD    7
        USE     SPACE
BUFFER  RESB    10
        USE
        STCH    BUFFER
        RSUB

. case: a count can be a distance within another block
. records: HP_____000000000009 T00000603000001
P       START   0
        USE     DATA
FIRST   WORD    1
LAST    EQU     *
        USE
        RESB    2*(LAST-FIRST)

. case: ORG lays fields over a table, and goes back
. code: 032009 4F0000 000005
. records: H______000000000027 T00002403000005
        LDA     VALUE
        RSUB
TABLE   RESB    30
        ORG     TABLE
KEY     RESB    6
VALUE   RESW    1
        ORG
        WORD    5

. case: ORG that is likely a slip
. warning: digits are hex only after START
. warning: put over other bytes
        START   1000
V       WORD    1
        ORG     1000
        ORG     V
        WORD    2

. case: external symbols
. code: 4B100000 4F0000 000000 FFFFFD FFFFF9 03100003 4F0000
. records: HMAIN__000000000010 DW_____00000AV_____000007 RLIB___SIZE
. records: M00000105+LIB M00000706+SIZE M00000706-LIB M00000A06+SIZE M00000D06+LIB M00000D06-MAIN E000000
. records: HLIB___000000000007 DSIZE__000007 RV M00000105+V E
MAIN    START   0
        EXTDEF  W, V
        EXTREF  LIB,SIZE
GO      +JSUB   LIB
        RSUB
V       WORD    SIZE-LIB
W       WORD    SIZE-3,LIB-V
LIB     CSECT
        EXTDEF  SIZE
        EXTREF  v
GO      +LDA    v+3
        RSUB
SIZE    EQU     *
        END     GO

. case: each section has its own pool, and END can name a later one
. records: T000000090320034F0000000001 E HB_____000000000003 E000000
A       CSECT
        LDA     =1
        RSUB
B       CSECT
GO      RSUB
        END     GO

. case: an external symbol in format 3
. records: M00000103+FAR
. warning: FAR is external
        EXTREF  FAR
        J       FAR

. case: wrong sections
. error: instructions or data come before START
. error: MISSING is not defined
. error: V is defined twice
. error: write `EXTDEF V` there and `EXTREF V` here
. error: CSECT needs a name
. error: two sections called Q
V       WORD    0
P       START   0
        EXTDEF  MISSING
        EXTREF  V
Q       CSECT
        WORD    V
        CSECT
Q       CSECT

. case: programs too big for memory
. error: more than all 1048576 bytes
. error: the program passes the end of memory here
. error: the address 2000000 is outside memory
        RESW    999999999999
        RESB    1048576
        WORD    1
        ORG     2000000

. case: nothing to assemble
. error: no instructions and no data
N       EQU     1

. case: comments after START and ORG that look like operands
. records: HP_____001000000003
. warning: its first word is not defined
P       START   1000 - the origin
        ORG     RESTORE IT
        WORD    1

. case: names without commas
. records: DV_____000000
. warning: put commas between names
        EXTDEF  V W
V       WORD    1
W       WORD    2

. case: a pool that an ORG leaves inside a table
. warning: a literal is put inside this space
GO      LDA     =7
        RSUB
TABLE   RESB    90
        ORG     TABLE
KEY     RESB    6
        END     GO
