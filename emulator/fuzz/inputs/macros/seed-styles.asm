TWICE   MACRO   &A,&B=2
&I      SET     1
        WHILE   (&I LE %NITEMS(&A))
        IF      (&A[&I] NE '')
$L&I    ADD     #&B->0
        ELSE
        MNOTE   'none'
        ENDIF
&I      SET     &I+1
        ENDW
        MEND
        MACRO
        CLEAN   &X,&N
        LCL     &M
&M      SET     0
.MORE   STA     &X+&M
&M      SET     &M+3
        AIF     (&M LT &N) .MORE
        MEND
        TWICE   (1,2),B=3
        CLEAN   BUF,9
        RDBUFF  F1,BUF,LEN,MAX=9
