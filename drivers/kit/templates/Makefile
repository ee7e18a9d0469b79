CFLAGS ?= -O2 -g -Wall -Werror=implicit-function-declaration

lib{name}.so: {name}.c sicemu_driver.h
	$(CC) $(CFLAGS) -shared -fPIC -o $@ {name}.c $(LDFLAGS) $(LDLIBS)

.PHONY: clean
clean:
	rm -f lib{name}.so
