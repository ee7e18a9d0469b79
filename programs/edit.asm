. A line editor, on a terminal and a disk. Type h for its commands.
.     sicemu --dev 20=tty: --dev 10=disk:text.img,blocks=128 programs/edit.asm
. The text is one run of bytes, with a line feed after each line. On the disk it
. starts at block 0, and a 00 follows it. It holds 60,000 bytes, and 4,096 a line.
EDIT    START   1000
LF      EQU     10
ROOM    EQU     60000
        +LDB    #EDIT
        BASE    EDIT
        +LDA    #TEXT
        STA     TOP
        LDA     STACK$
        STA     EMPTY

. Reads a command: its lines, its letter, and then whatever that letter takes.
PROMPT  LDA     REFUSED
        STA     WARNED
        CLEAR   A
        STA     REFUSED
        +LDA    #STAR
        JSUB    PUTS
        JSUB    GETLINE
        JEQ     ENDED
        +LDA    #LINE
        STA     CURSOR
        JSUB    RANGE
        JSUB    PEEK
        STA     LETTER
        COMP    #0
        JEQ     GOTO
        JSUB    ADVANCE
        CLEAR   X
        CLEAR   A
LOOKUP  LDCH    LETTERS,X
        COMP    #0
        JEQ     UNKNOWN
        COMP    LETTER
        JEQ     OBEY
        TIX     #0
        J       LOOKUP
OBEY    LDA     #3
        MULR    A,X
        LDL     ACTIONS,X
        RSUB

ENDED   +LDA    #NEWLINE
        JSUB    PUTS
        LDA     #C'q'
        STA     LETTER
        J       QUIT1
QUIT    JSUB    BARE
QUIT1   JSUB    CONFIRM
HALT    J       HALT

. Lines alone print the last of them. Nothing at all prints the next.
GOTO    LDA     GIVEN
        COMP    #0
        LDA     LAST
        JGT     GOTO1
        ADD     #1
GOTO1   STA     FIRST
        STA     LAST
PRINT   CLEAR   A
        J       PRINT1
NUMBER  LDA     #1
PRINT1  STA     NUMBERED
        JSUB    NOMORE
        JSUB    SELECT
PRINT2  JSUB    SHOW
        JSUB    NEXT
        JLT     PRINT2
        J       PROMPT

FIND    JSUB    PATTERN
        JSUB    NOMORE
        LDA     #1
        STA     NUMBERED
        LDA     GIVEN
        COMP    #0
        JGT     FIND1
        LDA     #1
        STA     FIRST
        LDA     LINES
        STA     LAST
FIND1   JSUB    SELECT
FIND2   LDX     AT
        JSUB    SEARCH
        JGT     FIND3
        JSUB    SHOW
        STA     MATCHED
FIND3   JSUB    NEXT
        JLT     FIND2
        LDA     MATCHED
        COMP    #0
        JEQ     NOMATCH
        J       PROMPT

. s/old/new/ changes the first match in each line, and s/old/new/g every one.
SUBST   JSUB    PATTERN
        CLEAR   A
        LDCH    0,X             the old text must have its closing mark
        COMP    #0
        JEQ     UNKNOWN
        JSUB    FIELD
        STS     SOURCE
        STA     ADDED
        JSUB    PEEK
        STA     LETTER
        COMP    #C'g'
        JLT     SUBST2
        JGT     SUBST2
        JSUB    ADVANCE
SUBST2  JSUB    NOMORE
        JSUB    SELECT
        LDA     WANTED
        STA     REMOVED
SUBST3  LDX     AT
SUBST4  JSUB    SEARCH
        JGT     SUBST5
        JSUB    SPLICE
        LDA     LINENO
        STA     MATCHED
        STA     DOT
        LDA     LETTER
        COMP    #C'g'
        JEQ     SUBST4
SUBST5  JSUB    NEXT
        JLT     SUBST3
        LDA     MATCHED
        COMP    #0
        JEQ     NOMATCH
        CLEAR   X
        STX     NUMBERED
        STA     FIRST
        STA     LAST
        JSUB    SELECT
        J       PRINT2

DELETE  JSUB    NOMORE
        JSUB    REMOVE
        J       PROMPT

. The old lines go only when all the new ones have found room.
CHANGE  JSUB    NOMORE
        JSUB    SELECT
        LDA     LAST
        JSUB    TAKE
        LDA     LINENO
        SUB     LAST
        STA     VALUE
        JSUB    REMOVE
        LDA     VALUE
        COMP    #0
        JEQ     PROMPT
        ADD     FIRST
        SUB     #1
        STA     DOT
        J       PROMPT

INSERT  JSUB    NOMORE
        LDA     LAST
        STA     DOT
        COMP    #0
        JEQ     APPEND1
        SUB     #1
        J       APPEND1

APPEND  JSUB    NOMORE
        LDA     LAST
        STA     DOT
APPEND1 JSUB    TAKE
        J       PROMPT

WRITE   JSUB    BARE
        CLEAR   A
        STCH    @TOP
        JSUB    SIZE
        ADD     #1
        STA     LENGTH
        SEEK    10,0
        JGT     NODISK
        WRREC   10,TEXT,LENGTH
        JGT     NODISK
        SYNC    10
        JGT     NODISK
SAVED   CLEAR   A
        STA     CHANGED
        JSUB    SIZE
        JSUB    PUTNUM
        +LDA    #BYTES
        JSUB    PUTS
        J       PROMPT

. Reads into a second buffer, so that a failure leaves the text as it is.
READ    JSUB    BARE
        JSUB    CONFIRM
        SEEK    10,0
        JGT     NODISK
        RDREC   10,STORED,LENGTH,ROOM
        CHSTAT  10
        COMP    #1              a disk that is shorter than the buffer is no failure
        JGT     NODISK
        CLEAR   X
        CLEAR   S
        CLEAR   A
        LDT     LENGTH
READ1   COMPR   X,T
        JEQ     READ3
        +LDCH   STORED,X
        COMP    #0
        JEQ     READ3
        +STCH   TEXT,X
        COMP    #LF
        JEQ     READ2
        TIX     #0
        J       READ1
READ2   LDA     #1
        ADDR    A,S
        TIX     #0
        J       READ1
READ3   STS     LINES
        STS     DOT
        RMO     S,A
        ADD     #1
        JSUB    LOCATE          a last line without its line feed is left out
        STX     TOP
        J       SAVED

COUNT   JSUB    NOMORE
        LDA     GIVEN
        COMP    #0
        LDA     LAST
        JGT     COUNT1
        LDA     LINES
COUNT1  JSUB    PUTNUM
        +LDA    #NEWLINE
        J       SAY

HELP    +LDA    #MANUAL
        J       SAY
UNSAVED STA     REFUSED
        +LDA    #NOTKEPT
        J       SAY
UNKNOWN +LDA    #WHAT
        J       SAY
NOLINE  +LDA    #BADLINE
        J       SAY
NOMATCH +LDA    #MISSING
        J       SAY
NOROOM  +LDA    #FULL
        J       SAY
NODISK  +LDA    #BADDISK
. A mistake comes here from any depth of calls.
SAY     JSUB    PUTS
        LDA     EMPTY
        STA     STACK$
        J       PROMPT

. Sets FIRST and LAST from the command, and GIVEN unless it names no line.
RANGE   PUSH    L
        CLEAR   A
        STA     GIVEN
        JSUB    ADDRESS
        STA     FIRST
        STA     LAST
        JSUB    PEEK
        COMP    #C','
        JEQ     RANGE1
        J       RANGE3
RANGE1  JSUB    ADVANCE
        LDA     GIVEN
        COMP    #0
        JGT     RANGE2
        LDA     #1
        STA     FIRST
RANGE2  CLEAR   A
        STA     GIVEN
        JSUB    ADDRESS
        STA     LAST
        LDA     GIVEN
        COMP    #0
        JGT     RANGE3
        LDA     LINES
        STA     LAST
        LDA     #1
        STA     GIVEN
RANGE3  LDA     FIRST
        COMP    #0
        JLT     NOLINE
        COMP    LAST
        JGT     NOLINE
        LDA     LAST
        COMP    LINES
        JGT     NOLINE
DONE    POP     L
        RETURN

. Gives in A a number, the current line, $ or /text/, with any +N and -N after it.
ADDRESS PUSH    L
        LDA     DOT
        STA     VALUE
        JSUB    PEEK
        COMP    #C'/'
        JEQ     SOUGHT
        COMP    #C'.'
        JEQ     ADDR2
        COMP    #C'$'
        JEQ     ADDR1
        JSUB    DIGITS
        JEQ     OFFSET
        STA     VALUE
        J       ADDR3
ADDR1   LDA     LINES
        STA     VALUE
ADDR2   JSUB    ADVANCE
ADDR3   LDA     #1
        STA     GIVEN
OFFSET  JSUB    PEEK
        LDT     #1
        COMP    #C'+'
        JEQ     OFFSET1
        LDT     MINUS
        COMP    #C'-'
        JEQ     OFFSET1
        LDA     VALUE
        J       DONE
OFFSET1 JSUB    ADVANCE
        JSUB    DIGITS
        JGT     OFFSET2
        LDA     #1
OFFSET2 MULR    T,A
        ADD     VALUE
        STA     VALUE
        J       ADDR3
. The search starts after the current line, and goes on from the top.
SOUGHT  JSUB    PATTERN
        LDA     DOT
        ADD     #1
        JSUB    LOCATE
        LDA     LINES
        STA     LENGTH
SOUGHT1 LDA     LENGTH
        COMP    #0
        JEQ     NOMATCH
        SUB     #1
        STA     LENGTH
        LDA     VALUE
        COMP    LINES
        JLT     SOUGHT2
        CLEAR   A
        +LDX    #TEXT
SOUGHT2 ADD     #1
        STA     VALUE
        JSUB    SEARCH
        JEQ     ADDR3
        TIX     #0
        J       SOUGHT1

. Gives the decimal number at the cursor in A, and > if there is one or = if not.
DIGITS  CLEAR   S
        LDX     CURSOR
DIGITS1 CLEAR   A
        LDCH    0,X
        SUB     #C'0'
        COMP    #0
        JLT     DIGITS2
        COMP    #9
        JGT     DIGITS2
        STA     SCRATCH
        RMO     S,A
        MUL     #10
        ADD     SCRATCH
        +COMP   #ROOM           there cannot be more lines, and more would overflow
        JGT     NOLINE
        RMO     A,S
        TIX     #0
        J       DIGITS1
DIGITS2 RMO     X,A
        COMP    CURSOR
        STX     CURSOR
        RMO     S,A
        RETURN

. Reads /text/ into WORDS, and leaves X after the text. Any mark may stand for the slash,
. and // means the last text again.
PATTERN PUSH    L
        JSUB    PEEK
        COMP    #0
        JEQ     UNKNOWN
        STA     MARK
        JSUB    ADVANCE
        JSUB    FIELD
        COMP    #0
        JEQ     PATT1
        STA     WANTED
        +LDT    #WORDS
        PUSH    X
        JSUB    MOVE
        POP     X
PATT1   LDA     WANTED
        COMP    #0
        JEQ     NOMATCH
        J       DONE

. Passes the text up to MARK or the end of the line. Gives its address in S and its length in A.
FIELD   LDS     CURSOR
        RMO     S,X
        CLEAR   A
FIELD1  LDCH    0,X
        STX     CURSOR
        COMP    #0
        JEQ     FIELD3
        COMP    MARK
        JEQ     FIELD2
        TIX     #0
        J       FIELD1
FIELD2  RMO     X,A
        ADD     #1
        STA     CURSOR
FIELD3  RMO     X,A
        SUBR    S,A
        RETURN

. Gives the command's next character in A, after any blanks.
PEEK    CLEAR   A
        LDCH    @CURSOR
        COMP    #C' '
        JEQ     PEEK1
        RETURN
PEEK1   LDA     CURSOR
        ADD     #1
        STA     CURSOR
        J       PEEK

ADVANCE LDA     CURSOR
        ADD     #1
        STA     CURSOR
        RETURN

. BARE refuses a command that names lines, and both refuse one that goes on.
BARE    LDA     GIVEN
        COMP    #0
        JGT     UNKNOWN
NOMORE  CALL    PEEK
        COMP    #0
        JGT     UNKNOWN
        RETURN

. Refuses a command that would drop changes, unless it is given twice running.
CONFIRM LDA     CHANGED
        COMP    #0
        JEQ     SURE
        LDA     LETTER
        COMP    WARNED
        JEQ     SURE
        J       UNSAVED
SURE    RETURN

. Checks FIRST and LAST, and starts a walk through them: LINENO is a line, and AT its address.
SELECT  CLEAR   A
        STA     MATCHED
        LDA     FIRST
        COMP    #1
        JLT     NOLINE
        COMP    LINES
        JGT     NOLINE
        STA     LINENO
        CALL    LOCATE
        STX     AT
        RETURN

. Walks on to the next line, and gives < if that is in the range.
NEXT    LDX     AT
        CALL    SKIP
        STX     AT
        LDA     LINENO
        COMP    LAST
        ADD     #1
        STA     LINENO
        RETURN

. Gives in X the address of line A, which may be one past the last.
LOCATE  PUSH    L
        +LDX    #TEXT
LOCATE1 SUB     #1
        COMP    #0
        JEQ     DONE
        RMO     A,S
        JSUB    SKIP
        RMO     S,A
        J       LOCATE1

. Moves X past the end of its line.
SKIP    CLEAR   A
SKIP1   LDCH    0,X
        TIX     #0
        COMP    #LF
        JEQ     SKIP2
        J       SKIP1
SKIP2   RETURN

. Moves X to the next match in its line and gives =, or to the line feed and gives >.
SEARCH  RMO     X,S
        CLEAR   X
        CLEAR   A
SEARCH1 +LDCH   WORDS,X
        RMO     A,T
        ADDR    S,X
        LDCH    0,X
        SUBR    S,X
        COMPR   A,T
        JEQ     SEARCH2
        RMO     S,X
        LDCH    0,X
        COMP    #LF
        JEQ     SEARCH3
        TIX     #0
        J       SEARCH
SEARCH2 TIX     WANTED
        JLT     SEARCH1
        RMO     S,X
        RETURN
SEARCH3 COMP    #0
        RETURN

. Puts lines after line A, up to one that is a full stop alone. LINENO is then the last of them.
. Once the text is full the rest are dropped, or they would run as commands.
TAKE    PUSH    L
        STA     LINENO
        ADD     #1
        JSUB    LOCATE
        STX     AT
        CLEAR   A
        STA     REMOVED
        +LDA    #LINE
        STA     SOURCE
TAKE1   JSUB    GETTEXT
        JEQ     DONE
        LDX     LENGTH
        LDA     #LF
        +STCH   LINE,X
        TIX     #0
        STX     ADDED
        JSUB    SIZE
        ADD     ADDED
        +COMP   #ROOM
        JGT     TAKE2
        LDX     AT
        JSUB    SPLICE
        STX     AT
        LDA     LINES
        ADD     #1
        STA     LINES
        LDA     LINENO
        ADD     #1
        STA     LINENO
        STA     DOT
        J       TAKE1
TAKE2   JSUB    GETTEXT
        JEQ     NOROOM
        J       TAKE2

. Reads a line, and gives = if it is a full stop alone or the input has ended.
GETTEXT PUSH    L
        JSUB    GETLINE
        JEQ     DONE
        +LDA    LINE
        AND     TWOBYTES
        COMP    FULLSTOP
        J       DONE

. Deletes the lines from FIRST to LAST.
REMOVE  PUSH    L
        JSUB    SELECT
        LDA     LAST
        ADD     #1
        JSUB    LOCATE
        RMO     X,A
        SUB     AT
        STA     REMOVED
        CLEAR   A
        STA     ADDED
        LDX     AT
        JSUB    SPLICE
        LDA     LINES
        SUB     LAST
        ADD     FIRST
        SUB     #1
        STA     LINES
        COMP    FIRST
        JLT     REMOVE1
        LDA     FIRST
REMOVE1 STA     DOT
        J       DONE

. At X, takes out REMOVED bytes and puts in ADDED from SOURCE. Leaves X after them.
SPLICE  PUSH    L
        STX     SCRATCH
        JSUB    SIZE
        ADD     ADDED
        SUB     REMOVED
        +COMP   #ROOM
        JGT     NOROOM
        LDA     SCRATCH
        ADD     ADDED
        RMO     A,T
        LDA     SCRATCH
        ADD     REMOVED
        RMO     A,S
        LDA     TOP
        SUBR    S,A
        JSUB    MOVE
        LDS     SOURCE
        LDT     SCRATCH
        LDA     ADDED
        JSUB    MOVE
        LDA     TOP
        ADD     ADDED
        SUB     REMOVED
        STA     TOP
        LDA     #1
        STA     CHANGED
        LDA     SCRATCH
        ADD     ADDED
        RMO     A,X
        J       DONE

. Copies A bytes from S to T, which may overlap.
MOVE    STS     FROM
        STT     TO
        RMO     A,T
        COMP    #0
        JEQ     MOVE4
        LDA     TO
        COMP    FROM
        JGT     MOVE1
        CLEAR   S
        LDA     #1
        J       MOVE2
MOVE1   RMO     T,A
        SUB     #1
        RMO     A,S
        LDA     MINUS
MOVE2   STA     STRIDE
MOVE3   LDX     FROM
        ADDR    S,X
        LDCH    0,X
        LDX     TO
        ADDR    S,X
        STCH    0,X
        LDA     STRIDE
        ADDR    A,S
        LDA     #1
        SUBR    A,T
        COMPR   T,A
        JLT     MOVE4
        J       MOVE3
MOVE4   RETURN

SIZE    LDA     TOP
        +SUB    #TEXT
        RETURN

. Prints line LINENO, makes it the current line, and gives its number in A.
SHOW    PUSH    L
        LDA     NUMBERED
        COMP    #0
        JEQ     SHOW1
        LDA     LINENO
        JSUB    PUTNUM
        LDA     #9
        JSUB    PUTCHAR
SHOW1   LDX     AT
        CLEAR   A
SHOW2   LDCH    0,X
        JSUB    PUTCHAR
        TIX     #0
        COMP    #LF
        JEQ     SHOW3
        J       SHOW2
SHOW3   LDA     LINENO
        STA     DOT
        J       DONE

. Prints the string at A.
PUTS    RMO     A,X
        CLEAR   A
PUTS1   LDCH    0,X
        COMP    #0
        JEQ     PUTS2
        WRCHAR  20
        TIX     #0
        J       PUTS1
PUTS2   RETURN

PUTCHAR WRCHAR  20
        RETURN

PUTNUM  WRDEC   20
        RETURN

GETLINE RDLINE  20,LINE,LENGTH
        RETURN

LETTERS BYTE    C'aicdpnfswr=hq',0
ACTIONS WORD    APPEND,INSERT,CHANGE,DELETE,PRINT,NUMBER,FIND,SUBST,WRITE,READ,COUNT,HELP,QUIT
MINUS   WORD    -1
TWOBYTES BYTE   X'FFFF00'
FULLSTOP BYTE   C'.',0,0

TOP     RESW    1               the address after the text
LINES   WORD    0
DOT     WORD    0               the current line
CHANGED WORD    0               1 if the disk is out of date
REFUSED WORD    0               the letter of this command, if CONFIRM has refused it
WARNED  WORD    0               the same for the last command
CURSOR  RESW    1               where the command has been read to
LETTER  RESW    1
GIVEN   RESW    1
FIRST   RESW    1
LAST    RESW    1
VALUE   RESW    1
MARK    RESW    1
WANTED  WORD    0               the length of WORDS
LINENO  RESW    1
AT      RESW    1
MATCHED RESW    1               the last line of the walk that matched
NUMBERED RESW   1
SOURCE  RESW    1
ADDED   RESW    1
REMOVED RESW    1
FROM    RESW    1
TO      RESW    1
STRIDE  RESW    1
LENGTH  RESW    1
SCRATCH RESW    1
EMPTY   RESW    1               STACK$ with nothing pushed
        STACK   16

STAR    BYTE    C'* ',0
BYTES   BYTE    C' bytes'
NEWLINE BYTE    LF,0
WHAT    BYTE    C'? unknown command; type h',LF,0
BADLINE BYTE    C'? no such line',LF,0
MISSING BYTE    C'? not found',LF,0
FULL    BYTE    C'? the text is too long',LF,0
BADDISK BYTE    C'? the disk failed: is one attached as device 10, with room?',LF,0
NOTKEPT BYTE    C'? there are changes: w writes them, and the same command again drops them',LF,0
MANUAL  BYTE    C'A line is 3, $, . or /text/, perhaps with +N or -N. A range is 2,5 or just ,',LF
        BYTE    C'  LINE a, LINE i     append or insert lines, up to one that is . alone',LF
        BYTE    C'  RANGE c, RANGE d   change or delete',LF
        BYTE    C'  RANGE p, RANGE n   print, or print with numbers',LF
        BYTE    C'  RANGE f/text/      find the lines that hold the text',LF
        BYTE    C'  RANGE s/old/new/   substitute; with g after it, every time in a line',LF
        BYTE    C'  w, r               write the text to the disk, or read it back',LF
        BYTE    C'  =, q               count the lines, or quit',LF,0

LINE    RESB    4100
WORDS   RESB    4100
TEXT    RESB    ROOM+1
STORED  RESB    ROOM
        END     EDIT
