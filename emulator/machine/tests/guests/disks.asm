. case: LRU misses 10 of Belady's 12 references with three buffers
. with: 10=ramdisk: buffers=3
. expect: cache.misses=10 cache.hits=2
P       START   1000
NEXT    CLEAR   A
        LDCH    BLOCKS,X
        STA     BLOCK
        RDBLOCK 10,BLOCK,ONE
        TIX     #12
        JLT     NEXT
HALT    J       HALT
BLOCKS  BYTE    1,2,3,4,1,2,5,1,2,3,4,5
BLOCK   RESW    1
ONE     RESB    1

. case: FIFO misses more of them with four buffers than LRU does
. with: 10=ramdisk: buffers=4 fifo
. expect: cache.misses=10
P       START   1000
NEXT    CLEAR   A
        LDCH    BLOCKS,X
        STA     BLOCK
        RDBLOCK 10,BLOCK,ONE
        TIX     #12
        JLT     NEXT
HALT    J       HALT
BLOCKS  BYTE    1,2,3,4,1,2,5,1,2,3,4,5
BLOCK   RESW    1
ONE     RESB    1

. case: RD and WD count each block once, and share a position with the channel
. with: 10=ramdisk:blocks=4,block-size=4
. expect: cache.misses=2 cache.hits=3 cache.writebacks=2 TEXT=000102030405 A=000000
P       START   1000
WRITE   RMO     X,A
        WRCHAR  10
        TIX     #6
        JLT     WRITE
        RDBLOCK 10,0,TEXT
        RDCHAR  10
HALT    J       HALT
TEXT    RESB    6

. case: reading ahead turns misses into hits, and stops at the end of the disk
. with: 10=ramdisk:blocks=6,block-size=2,readahead=2
. expect: cache.misses=1 cache.hits=5 cache.readaheads=5 0219=00000100000C
P       START   1000
        RDBLOCK 10,0,TEXT
HALT    J       HALT
TEXT    RESB    13

. case: a write past the end moves what fits, and is a device error
. with: 10=ramdisk:blocks=2,block-size=4
. expect: A=000006 021C=000004
. says: cannot write past the end of the disk
P       START   1000
        WRBLOCK 10,1,P,5
        CHSTAT  10
HALT    J       HALT

. case: for WD it stops the run, and RD finds the end of input there
. with: 10=ramdisk:blocks=2,eof=EE
. expect: stop=device-error A=0000EE
P       START   1000
        SEEK    10,2
        RDCHAR  10
        WRCHAR  10
HALT    J       HALT

. case: a sync leaves the blocks in the cache, clean
. with: 10=ramdisk:
. expect: cache.writebacks=1 cache.hits=1 COPY=616263
P       START   1000
        CHSTART 10,PROG
        SYNC    10
        RDBLOCK 10,=7,COPY
HALT    J       HALT
PROG    CCSEEK  10,7
        CCWRITE 10,TEXT
        CCSYNC  10
        CCEND
TEXT    BYTE    C'abc'
COPY    RESB    3

. case: a stall on one disk does not hold up another
. with: 10=ramdisk:block-size=1,latency=1000000 20=ramdisk: max-cycles=1000
. expect: stop=limit 20.read=600 022C=000258
P       START   1000
        RD      #0x10
        RDSTART 20,TEXT
        RD      #0x10
HALT    J       HALT
TEXT    RESB    600

. case: reading further ahead than the cache can hold reads no block twice
. with: 10=ramdisk:blocks=100,block-size=2,readahead=50 buffers=8
. expect: cache.misses=1 cache.readaheads=99
P       START   1000
        RDBLOCK 10,0,TEXT
HALT    J       HALT
TEXT    RESB    200
