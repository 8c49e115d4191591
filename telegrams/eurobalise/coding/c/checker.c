/* The checker and the deshaper, in portable C99. Ref: SUBSET-036 clauses 4.3.2.4, 4.3.2.5 and 4.3.4.1.
 *
 * Written apart from the shaper: it works on single bits, numbered as in the standard, with its own polynomials. */

#include <stddef.h>
#include <stdint.h>

#include "coding.h"

enum { CONTROL_BITS = 1, CHECK_BITS = 2, ALPHABET = 4, OFF_SYNCH = 8, APERIODICITY = 16, UNDER_SAMPLING = 32 };
enum { LONGEST = 1023 };

static uint8_t is_word[2048];
static uint16_t block_of_word[2048];

void eb_prepare_checker(const uint16_t *words)
{
    for (uint16_t block = 0; block < 1024; block++) {
        is_word[words[block]] = 1;
        block_of_word[words[block]] = block;
    }
}

/* b[j] is the standard's b_j: b[n - 1] is sent first. */
static void unpack(const uint8_t *bytes, int n, uint8_t *b)
{
    for (int sent = 0; sent < n; sent++) b[n - 1 - sent] = bytes[sent >> 3] >> (7 - (sent & 7)) & 1;
}

/* The bits b[i - 1] ... b[i - count], as a number. */
static uint32_t below(const uint8_t *b, int i, int count)
{
    uint32_t number = 0;
    while (count--) number = 2 * number + b[--i];
    return number;
}

/* The check bits are right if the telegram plus g is a multiple of both g and f, which have no common factor. */
static int check_bits_hold(const uint8_t *b, int n)
{
    const uint64_t g_top = n == LONGEST ? 0xB88 : 0x9F7;
    const uint64_t g_rest = n == LONGEST ? UINT64_C(0x739A7A2ED523BA13) : UINT64_C(0x90C2FEF7CA4A3C4B);
    const uint64_t f = n == LONGEST ? 0x6DF : 0x5AB;
    uint64_t top = 0, rest = 0, by_f = 0;
    for (int j = n - 1; j >= 0; j--) {
        const uint64_t bit = b[j] ^ (j > 75 ? 0 : j > 63 ? g_top >> (j - 64) & 1 : g_rest >> j & 1);
        const uint64_t subtract = 0 - (top >> 10);
        top = (2 * top + (rest >> 63)) ^ (g_top & subtract);
        rest = (2 * rest + bit) ^ (g_rest & subtract);
        by_f = (2 * by_f + bit) ^ (f & (0 - (by_f >> 9)));
    }
    return !(top | rest | by_f);
}

/* Sets marks[j] where the word whose last bit is b[j * factor] is valid, in the telegram under-sampled by `factor`. */
static void mark_words(const uint8_t *b, int n, int factor, uint8_t *marks)
{
    unsigned word = 0;
    int source = 10 * factor;
    for (int j = n + 9; j >= 0; j--) {
        source -= factor;
        if (source < 0) source += n;
        word = (2 * word + b[source]) & 2047;
        if (j < n) marks[j] = is_word[word];
    }
}

/* Whether more than `limit` valid words follow each other at `offset`, wrapping around. */
static int run_exceeds(const uint8_t *marks, int n, int offset, int limit)
{
    /* Test each window from its far end: an invalid word there rules out every window that holds it. */
    for (int start = offset; start < n;) {
        int j = start + 11 * limit;
        while (j >= start && marks[j < n ? j : j - n]) j -= 11;
        if (j < start) return 1;
        start = j + 11;
    }
    return 0;
}

static int fewer_ones_than(uint32_t bits, int least)
{
    while (--least) bits &= bits - 1;
    return bits == 0;
}

static int resembles_short(const uint8_t *b)
{
    uint32_t ending_at[LONGEST], window = 0; /* the 22 bits whose last is b[j] */
    for (int j = LONGEST + 20; j >= 0; j--) {
        window = (2 * window + b[j < LONGEST ? j : j - LONGEST]) & 0x3FFFFF;
        if (j < LONGEST) ending_at[j] = window;
    }
    for (int j = 0; j < LONGEST; j += 11)
        for (int k = -3; k <= 3; k++)
            if (fewer_ones_than(ending_at[j] ^ ending_at[(j + LONGEST - 341 - k) % LONGEST], k ? 2 : 3)) return 1;
    return 0;
}

static uint8_t judge(const uint8_t *b, int n)
{
    uint8_t marks[LONGEST], broken = 0;
    if (below(b, 110, 3) != 1) broken |= CONTROL_BITS;
    if (!check_bits_hold(b, n)) broken |= CHECK_BITS;
    mark_words(b, n, 1, marks);
    for (int j = 0; j < n; j += 11)
        if (!marks[j]) broken |= ALPHABET;
    for (int offset = 1; offset <= 10; offset++)
        if (run_exceeds(marks, n, offset, offset == 1 || offset == 10 ? 2 : n == LONGEST ? 10 : 6)) broken |= OFF_SYNCH;
    if (n == LONGEST && resembles_short(b)) broken |= APERIODICITY;
    for (int factor = 2; factor <= 16; factor *= 2) {
        mark_words(b, n, factor, marks);
        for (int offset = 0; offset <= 10; offset++)
            if (run_exceeds(marks, n, offset, 30)) broken |= UNDER_SAMPLING;
    }
    return broken;
}

void eb_check(int is_long, size_t count, const uint8_t *shaped, uint8_t *verdicts)
{
    const int n = is_long ? LONGEST : 341;
    uint8_t b[LONGEST];
    for (size_t telegram = 0; telegram < count; telegram++, shaped += (n + 7) / 8) {
        unpack(shaped, n, b);
        verdicts[telegram] = judge(b, n);
    }
}

static void descramble(const uint8_t *b, int n, uint8_t *user)
{
    const int blocks = (n - 110) / 11;
    uint32_t state = below(b, 107, 12) * UINT32_C(69069) * UINT32_C(69069) * UINT32_C(69069), first = 0;
    for (int byte = 0; byte < (10 * blocks + 7) / 8; byte++) user[byte] = 0;
    for (int k = 0; k < blocks; k++) {
        const uint32_t scrambled = block_of_word[below(b, n - 11 * k, 11)];
        uint32_t block = 0;
        for (int place = 9; place >= 0; place--) {
            const uint32_t bit = scrambled >> place & 1;
            block = 2 * block + (bit ^ state >> 31);
            state = 2 * state ^ (UINT32_C(0xEA000001) & (0 - bit));
        }
        if (k == 0) { /* it holds the sum of all blocks */
            first = block;
            continue;
        }
        first -= block;
        block <<= 6 - 10 * k % 8;
        user[10 * k / 8] |= (uint8_t)(block >> 8);
        user[10 * k / 8 + 1] |= (uint8_t)block;
    }
    user[0] = (uint8_t)(first >> 2);
    user[1] |= (uint8_t)(first << 6);
}

void eb_deshape(int is_long, size_t count, const uint8_t *shaped, uint8_t *unshaped)
{
    const int n = is_long ? LONGEST : 341;
    uint8_t b[LONGEST];
    for (; count; count--, shaped += (n + 7) / 8, unshaped += is_long ? 104 : 27) {
        unpack(shaped, n, b);
        descramble(b, n, unshaped);
    }
}
