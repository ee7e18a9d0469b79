. A bootstrap loader. It reads an object file of one section from device F1, as `sicemu asm` writes it, and runs it:
.     sicemu asm hello.asm
.     sicemu --dev F1=hello.obj boot.asm
. It sits at the top of memory, out of the program's way. Since it moves nothing, it can skip the M records.
BOOT    START   FFE00
BEGIN   STL     EXIT
RECORD  RDCHAR  F1
        COMP    #C'T'
        JEQ     TEXT
        COMP    #C'E'
        JEQ     ENTRY
SKIP    COMP    #10
        JEQ     RECORD
        COMP    #0
        JEQ     BROKEN
        RDCHAR  F1
        J       SKIP

TEXT    LDT     #6
        JSUB    NUMBER
        STS     PLACE
        LDT     #2
        JSUB    NUMBER
        RMO     S,B         . the bytes that are left
COPY    LDA     #0
        COMPR   B,A
        JEQ     RECORD
        JSUB    NUMBER
        RMO     S,A
        STCH    @PLACE
        LDA     #1
        SUBR    A,B
        ADD     PLACE
        STA     PLACE
        J       COPY

. The program gets the registers that it would have had from the machine.
ENTRY   LDT     #6
        JSUB    NUMBER
        STS     PLACE
        CLEAR   A
        CLEAR   X
        CLEAR   B
        CLEAR   S
        CLEAR   T
        LDL     EXIT
        J       @PLACE

. Reads T hex digits into S.
NUMBER  CLEAR   S
        CLEAR   X
DIGIT   RDCHAR  F1
        COMP    #C'0'
        JLT     BROKEN
        COMP    #C'A'
        JLT     DECIMAL
        ADD     #9          . the low four bits of A to F are 1 to 6
DECIMAL AND     #15
        SHIFTL  S,4
        ADDR    A,S
        TIXR    T
        JLT     DIGIT
        RSUB

BROKEN  WRLINE  02,C'boot: F1 is no object file with an entry address'
HALT    J       HALT

EXIT    RESW    1
PLACE   RESW    1
        END     BEGIN
