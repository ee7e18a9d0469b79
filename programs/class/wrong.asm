. The same with a mistake, for the guide to grading: it takes every byte from a on for a letter.
SHOUT   START   0
NEXT    RDCHAR  F1
        COMP    #0
        JEQ     HALT
        COMP    #C'a'
        JLT     PUT
        SUB     #32
PUT     WRCHAR  05
        J       NEXT
HALT    J       HALT
        END     NEXT
