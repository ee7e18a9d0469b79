. Copies device F1 to device 05 by channel, 60 KiB at a time. The CPU touches none of the bytes.
.   sicemu --stats --dev F1=sample.txt --dev 05=out.txt chcopy.asm
CHCOPY  START   1000
NEXT    RDREC   F1,BUFFER,LENGTH
HALT    JEQ     HALT
        WRREC   05,BUFFER,LENGTH
        JLT     NEXT
        WRLINE  02,C'the copy is not whole'
STOP    J       STOP
LENGTH  RESW    1
BUFFER  RESB    61440
        END     NEXT
