CFLAGS ?= -O2 -g -Wall
INCLUDE = ../../api/include

all: libstdio.so libflash.so

lib%.so: %.c $(INCLUDE)/sicemu_driver.h
	$(CC) $(CFLAGS) -I$(INCLUDE) -shared -fPIC -o $@ $<

.PHONY: all clean
clean:
	rm -f *.so
