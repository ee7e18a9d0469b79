. Plain SIC: assemble it with --sic.
SMALL    START   0
L0000    LDX     L000F                  . 000000  04000F
L0003    LDCH    L0012,X                . 000003  508012
         TIX     L0015                  . 000006  2C0015
         JLT     L0003                  . 000009  380003
         RSUB                           . 00000C  4C0000
L000F    WORD    0                      . 00000F  000000
L0012    BYTE    C'ABC'                 . 000012  414243
L0015    WORD    3                      . 000015  000003
         RESB    3                      . 000018
         END     L0000
