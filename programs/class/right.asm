. Copies F1 to 05 in upper case. It passes the suite beside it.
SHOUT   START   0
NEXT    RDCHAR  F1
        COMP    #0
        JEQ     HALT
        COMP    #C'a'
        JLT     PUT
        COMP    #C'z'
        JGT     PUT
        SUB     #32
PUT     WRCHAR  05
        J       NEXT
HALT    J       HALT
        END     NEXT
