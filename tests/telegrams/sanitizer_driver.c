/* Runs the C on buffers of the exact size, so that the sanitizers see any access past them. Reads the valid words. */

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "coding.h"

int main(void)
{
    uint16_t words[1024];
    long shaped_count = 0;
    for (int i = 0; i < 1024; i++)
        if (scanf("%hu", &words[i]) != 1) return 2;
    eb_prepare_shaper(words);
    eb_prepare_checker(words);
    for (int round = 0; round < 4000; round++) {
        const int is_long = round & 1;
        const size_t in = is_long ? 104 : 27, out = is_long ? 128 : 43;
        uint8_t *user = malloc(in), *shaped = malloc(out), *back = malloc(in), *verdict = malloc(1);
        for (size_t i = 0; i < in; i++) user[i] = round < 2 ? 0 : round < 4 ? 255 : (uint8_t)rand();
        eb_shape(is_long, 1, user, shaped);
        for (int32_t next = 0; round < 8 && (next = eb_next_candidate(is_long, user, next, shaped)) >= 0;) next++;
        if (eb_next_candidate(is_long, user, 1 << 22, shaped) != -1) return 3;
        eb_check(is_long, 1, shaped, verdict);
        eb_deshape(is_long, 1, shaped, back);
        shaped_count += !*verdict && !memcmp(user, back, in - 1);
        for (size_t i = 0; i < out; i++) shaped[i] = round < 2 ? 0 : round < 4 ? 255 : (uint8_t)rand();
        eb_check(is_long, 1, shaped, verdict);
        eb_deshape(is_long, 1, shaped, back);
        free(user), free(shaped), free(back), free(verdict);
    }
    printf("%ld\n", shaped_count);
    return 0;
}
