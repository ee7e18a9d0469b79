/* Native twin of float.asm. */
#include <stdio.h>
#include <string.h>
/* The guest keeps 36 bits of each result. */
static double cut(double value) {
    unsigned long long bits;
    memcpy(&bits, &value, sizeof bits);
    bits &= ~0x1FFFFull;
    memcpy(&value, &bits, sizeof bits);
    return value;
}
volatile int most = 200;
int main(void) {
    unsigned sum = 0;
    int limit = most;
    for (int row = 0; row < 384; row++)
        for (int column = 0; column < 512; column++) {
            double cx = cut((column - 352) / 160.0), cy = cut((row - 192) / 160.0), x = 0, y = 0;
            int steps = 0;
            for (; steps < limit; steps++) {
                double xx = cut(x * x), yy = cut(y * y);
                if (cut(xx + yy) > 4) break;
                y = cut(cut((x + x) * y) + cy);
                x = cut(cut(xx - yy) + cx);
            }
            sum = (sum * 31 + steps) & 0xFFFFFF;
        }
    printf("%06X\n", sum);
    return 0;
}
