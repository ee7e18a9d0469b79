/* Native twin of far.asm. */
#include <stdio.h>
#define M 0xFFFFFFu
unsigned char padded[257 + 65536 + 257], next[65536];
volatile unsigned reps = 120;
int main(void) {
    unsigned char *b = padded + 257;
    unsigned sum = 0, seed = 12345;
    for (int i = 0; i < 65536; i++) b[i] = (seed = (seed * 214013 + 731011) & M) >> 16 & 1;
    for (unsigned r = 0; r < reps; r++) {
        unsigned alive = 0;
        for (int i = 0; i < 65536; i++) {
            int around = b[i - 257] + b[i - 256] + b[i - 255] + b[i - 1] + b[i + 1] + b[i + 255] + b[i + 256] + b[i + 257];
            alive += next[i] = (around | b[i]) == 3;
        }
        for (int i = 0; i < 65536; i++) b[i] = next[i];
        sum = (sum * 31 + alive) & M;
    }
    printf("%06X\n", sum);
    return 0;
}
