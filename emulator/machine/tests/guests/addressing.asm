. case: a 12-bit immediate is unsigned, and format 4 has 20 bits
. expect: A=000FFF S=0FFFFF
        LDA     #4095
        +LDS    #0xFFFFF
HALT    J       HALT

. case: base-relative, alone, indexed, immediate and indirect
. expect: A=000022 S=000033 T=00001B L=000011
        LDB     #TABLE
        LDX     #3
        BYTE    X'034003'   . LDA (B)+3
        BYTE    X'6FC003'   . LDS (B)+3,X
        BYTE    X'754006'   . LDT #(B)+6
        BYTE    X'0A4009'   . LDL @(B)+9
HALT    J       HALT
TABLE   WORD    0x11
        WORD    0x22
        WORD    0x33
        WORD    TABLE

. case: a negative X indexes downwards
. expect: A=000011
        LDX     BACK
        LDA     BACK,X
HALT    J       HALT
        WORD    0x11
BACK    WORD    -3

. case: plain SIC instructions reach 15 bits, with an index
. with: sic
. expect: A=000022 PC=007009
P       START   7000
        LDX     THREE
        LDA     ONE,X
        J       HALT
HALT    J       HALT
ONE     WORD    0x11
        WORD    0x22
THREE   WORD    3

. case: X is added after a pointer is read
. expect: A=000022
        LDX     #3
        LDA     @PTR,X
HALT    J       HALT
PTR     WORD    ONE
ONE     WORD    0x11
        WORD    0x22

. case: an immediate store or jump acts on the target address
. expect: OUT=000005 instructions=4
        LDA     #5
        STA     #OUT
        J       #HALT
        CLEAR   A
HALT    J       HALT
OUT     RESB    3

. case: strict: no immediate store
. with: strict
. expect: stop=fault code=0 PC=000003 OUT=000000
. says: STA needs an address
        LDA     #5
        STA     #OUT
HALT    J       HALT
OUT     RESB    3

. case: strict: no immediate jump, taken or not
. with: strict
. expect: stop=fault code=0 PC=000000
. says: JLT needs an address
        JLT     #HALT
HALT    J       HALT

. case: strict: no indexed indirection
. with: strict
. expect: stop=fault code=0
. says: cannot be indexed
        LDA     @HALT,X
HALT    J       HALT

. case: the last word of memory can be used
. expect: S=000009
        LDA     #9
        +STA    0xFFFFD
        +LDS    0xFFFFD
HALT    J       HALT
