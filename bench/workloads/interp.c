/* Native twin of interp.asm. */
#include <stdio.h>
enum { LIT, GET, PUT, PLUS, TIMES, HALF, ODD, LESS, UNLESS, GOTO, STOP };
unsigned char code[] = {
    GET, 0, LIT, 1, PLUS, PUT, 0, GET, 0, PUT, 3,
    LIT, 1, GET, 3, LESS, UNLESS, 49, GET, 6, LIT, 1, PLUS, PUT, 6, GET, 3, ODD, UNLESS, 42,
    GET, 3, LIT, 3, TIMES, LIT, 1, PLUS, PUT, 3, GOTO, 11,
    GET, 3, HALF, PUT, 3, GOTO, 11,
    LIT, 40, LIT, 100, TIMES, GET, 0, LESS, UNLESS, 0, GET, 6, STOP,
};
int vars[7], stack[16];
static int word(unsigned bits) { return (int)(bits << 8) >> 8; }
int main(void) {
    int *top = stack;
    for (unsigned char *next = code;;) switch (*next++) {
        case LIT: *top++ = *next++; break;
        case GET: *top++ = vars[*next++]; break;
        case PUT: vars[*next++] = *--top; break;
        case PLUS: top--, top[-1] = word((unsigned)top[-1] + *top); break;
        case TIMES: top--, top[-1] = word((unsigned)top[-1] * *top); break;
        case HALF: top[-1] >>= 1; break;
        case ODD: top[-1] &= 1; break;
        case LESS: top--, top[-1] = top[-1] < *top; break;
        case UNLESS: next = *--top > 0 ? next + 1 : code + *next; break;
        case GOTO: next = code + *next; break;
        default: return printf("%06X\n", top[-1] & 0xFFFFFF) < 0;
    }
}
