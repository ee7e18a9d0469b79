/* Native twin of ticks.asm. It runs the two processes one after the other, with no interrupts. */
#include <stdio.h>
volatile unsigned factors[] = {141, 205};
int main(void) {
    unsigned sum = 0;
    for (int process = 0; process < 2; process++) {
        unsigned seed = 1, total = 0, factor = factors[process];
        for (int batch = 0; batch < 4000; batch++) {
            for (int step = 0; step < 2000; step++) total = (total + (seed = (seed * factor + 1) & 0x7FFF)) & 0xFFFFF;
            sum += total;
        }
    }
    printf("%06X\n", sum & 0xFFFFFF);
    return 0;
}
