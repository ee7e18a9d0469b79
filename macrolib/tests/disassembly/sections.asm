MAIN     START   0
         EXTREF  LAST,TWICE
L0000    +JSUB   TWICE                  . 000000  4B100000
         +LDA    LAST-3                 . 000004  031FFFFD
L0008    J       L0008                  . 000008  3F2FFD
         WORD    LAST-TWICE             . 00000B  000000

LIB      CSECT
         EXTDEF  LAST,TWICE
TWICE    ADDR    A,A                    . 000000  9000
         RSUB                           . 000002  4F0000
LAST     EQU     *
         END     L0000
