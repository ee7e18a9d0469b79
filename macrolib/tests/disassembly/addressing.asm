MODES    START   0x1000
L1000    +LDB    #L2027                 . 001000  69102027
         BASE    L2027
         LDA     L202A                  . 001004  034003
         STCH    L1024,X                . 001007  57A01A
         STCH    L100D+1                . 00100A  572001
L100D    LDA     #0                     . 00100D  010000
         SHIFTL  A,4                    . 001010  A403
         BYTE    X'B41F'                . 001012  CLEAR X
         FIX                            . 001014  C4
         J       @L1028                 . 001015  3E2010
         ADD     #1                     . 001018  190001
         RSUB                           . 00101B  4F0000
         RESB    6                      . 00101E
L1024    BYTE    C'Hi!!'                . 001024  48692121
L1028    WORD    L1000                  . 001028  001000
         RESB    4092                   . 00102B
L2027    WORD    10                     . 002027  00000A
L202A    WORD    -1                     . 00202A  FFFFFF
         RESB    3                      . 00202D
         END     L1000
