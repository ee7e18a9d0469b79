SIGN    MACRO   &NAME
Yours, &NAME
        MEND
Dear class,
Return your work by Friday, or
call me before then.
SIGN    Sam
