/* The shaper, in portable C99. Ref: SUBSET-036 clause 4.3.2. shaper.py gives the same bits.
 *
 * A candidate is an array of 11-bit words, the first sent first. After the data words come
 *
 *     001 SB[11:4] | SB[3:0] ESB[9:3] | ESB[2:0] check[84:77] | seven words of check bits
 *
 * The check bits are linear in ESB, so one division serves all 1024 candidates of an SB, and tables test the alphabet
 * condition for 64 of them at a time. */

#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include "coding.h"

enum {
    RING = 144,            /* the 93 words of a long telegram, and their repetition as far as any test reads */
    ALL_OFFSETS = 0x7FF,   /* a set of offsets has bit 10 - k for reading that starts k bits late */
    NEAR_OFFSETS = 0x201,  /* 1 and 10 */
    FAR_OFFSETS = 0x1FE    /* 2 to 9 */
};

typedef struct { uint64_t high, low; } remainder_t; /* 41 and 44 bits, so that no word straddles the two */

typedef struct {
    int data_words, far_run;
    remainder_t g, of_word[2048]; /* of_word[w] = w * x^85 mod f*g */
    uint16_t of_esb[9][1024];     /* what ESB adds to each of the last nine words */
    uint64_t sieve[9][2048];      /* bit e of sieve[place][w] tells whether w + of_esb[place][e] is valid */
} format_t;

static format_t formats[2];
static uint8_t valid[2048];
static uint8_t valid_in_window[1 << 14]; /* the four words in 14 bits, the earliest in bit 3 */
static uint8_t odd_bits[2048], even_bits[2048];
static uint16_t scrambled_word[1024];    /* both by the block XOR the top ten bits of the scrambler */
static uint32_t scrambler_feedback[1024];

#define LOW_BITS(count) ((UINT64_C(1) << (count)) - 1)

static void add_term(remainder_t *sum, int exponent)
{
    if (exponent < 44) sum->low ^= UINT64_C(1) << exponent;
    else if (exponent < 85) sum->high ^= UINT64_C(1) << (exponent - 44);
}

static inline remainder_t add(remainder_t a, remainder_t b)
{
    return (remainder_t){a.high ^ b.high, a.low ^ b.low};
}

/* Takes `count` more bits, at most 11, into the division. */
static inline remainder_t divide(const format_t *format, remainder_t r, unsigned bits, int count)
{
    remainder_t shifted = {(r.high << count | r.low >> (44 - count)) & LOW_BITS(41), r.low << count & LOW_BITS(44)};
    return add(shifted, format->of_word[r.high >> (41 - count) ^ bits]);
}

/* The check bits in one of the last nine words, from place 1 to 8. */
static inline unsigned check_word(remainder_t r, int place)
{
    return (unsigned)(place < 5 ? r.high >> (44 - 11 * place) : r.low >> (88 - 11 * place)) & 2047;
}

/* f and g list their exponents and end with -1. */
static void prepare_format(format_t *format, int data_words, int far_run, const int *f, const int *g)
{
    memset(format, 0, sizeof *format);
    format->data_words = data_words;
    format->far_run = far_run;
    for (const int *j = g; *j >= 0; j++) {
        add_term(&format->g, *j);
        for (const int *i = f; *i >= 0; i++) add_term(&format->of_word[1], *i + *j);
    }
    for (unsigned word = 2; word < 2048; word++)
        format->of_word[word] = divide(format, format->of_word[word >> 1], word & 1, 1);
    for (unsigned esb = 0; esb < 1024; esb++) {
        format->of_esb[0][esb] = (uint16_t)(esb >> 3);
        for (int place = 1; place < 9; place++)
            format->of_esb[place][esb] = (uint16_t)check_word(format->of_word[esb], place);
        format->of_esb[1][esb] |= (uint16_t)((esb & 7) << 8);
    }
    for (int place = 0; place < 9; place++) {
        uint64_t *sieve = format->sieve[place];
        for (unsigned w = 0; w < 2048; w++) sieve[w] = valid[w];
        for (int known = 1; known < 64; known *= 2) /* by linearity, each round doubles the bits that are known */
            for (unsigned w = 0; w < 2048; w++)
                sieve[w] |= (sieve[w ^ format->of_esb[place][known]] & LOW_BITS(known)) << known;
    }
}

void eb_prepare_shaper(const uint16_t *words)
{
    static const int f_long[] = {10, 9, 7, 6, 4, 3, 2, 1, 0, -1}, f_short[] = {10, 8, 7, 5, 3, 1, 0, -1};
    static const int g_long[] = {75, 73, 72, 71, 67, 62, 61, 60, 57, 56, 55, 52, 51, 49, 46, 45, 44, 43, 41, 37,
                                 35, 34, 33, 31, 30, 28, 26, 24, 21, 17, 16, 15, 13, 12, 11, 9,  4,  1,  0,  -1};
    static const int g_short[] = {75, 72, 71, 70, 69, 68, 66, 65, 64, 63, 60, 55, 54, 49, 47, 46, 45, 44, 43, 42,
                                  41, 39, 38, 37, 36, 34, 33, 32, 31, 30, 27, 25, 22, 19, 17, 13, 12, 11, 10, 6,
                                  3,  1,  0,  -1};
    const uint32_t taps = 1u << 31 | 1u << 30 | 1u << 29 | 1u << 27 | 1u << 25 | 1u;

    for (uint32_t top = 0; top < 1024; top++) {
        uint32_t state = top << 22, block = 0;
        for (int clock = 0; clock < 10; clock++) {
            block = block << 1 | state >> 31;
            state = state << 1 ^ (state >> 31 ? taps : 0);
        }
        scrambled_word[top] = words[block];
        scrambler_feedback[top] = state;
        valid[words[top]] = 1;
    }
    for (unsigned w = 0; w < 1 << 14; w++)
        valid_in_window[w] =
            (uint8_t)(valid[w >> 3] << 3 | valid[w >> 2 & 2047] << 2 | valid[w >> 1 & 2047] << 1 | valid[w & 2047]);
    for (unsigned w = 0; w < 2048; w++) {
        even_bits[w] = (uint8_t)(even_bits[w >> 2] << 1 | (w & 1));
        odd_bits[w] = (uint8_t)(odd_bits[w >> 2] << 1 | (w >> 1 & 1));
    }
    prepare_format(&formats[0], 21, 7, f_short, g_short);
    prepare_format(&formats[1], 83, 11, f_long, g_long);
}

/* The offsets at which a valid word starts within `first`. */
static inline unsigned valid_offsets(uint32_t first, uint32_t second)
{
    uint32_t pair = first << 11 | second;
    return (unsigned)(valid_in_window[pair >> 8] << 7 | valid_in_window[pair >> 4 & 0x3FFF] << 3 |
                      valid_in_window[pair & 0x3FFF] >> 1);
}

/* Whether, at one of `offsets`, `length` valid words follow each other from one of the first `starts` places. */
static int has_run(const uint16_t *valid_at, int starts, int length, unsigned offsets)
{
    for (int start = 0; start < starts; start += 8) { /* eight at a time, which compilers turn into vector code */
        uint16_t alive[8], any = 0;
        for (int lane = 0; lane < 8; lane++) alive[lane] = (uint16_t)(start + lane < starts ? offsets : 0);
        for (int step = 0; step < length; step++)
            for (int lane = 0; lane < 8; lane++) alive[lane] &= valid_at[start + step + lane];
        for (int lane = 0; lane < 8; lane++) any |= alive[lane];
        if (any) return 1;
    }
    return 0;
}

/* Clause 4.3.2.5.3, on `count` words that do not wrap around. */
static int off_synch(const format_t *format, const uint16_t *words, int count)
{
    uint16_t valid_at[RING] = {0};
    for (int i = 0; i < count - 1; i++) valid_at[i] = (uint16_t)valid_offsets(words[i], words[i + 1]);
    return has_run(valid_at, count - 3, 3, NEAR_OFFSETS) ||
           has_run(valid_at, count - format->far_run, format->far_run, FAR_OFFSETS);
}

/* Clause 4.3.2.5.4. 341 bits are 31 words. */
static int periodic(const uint16_t *ring)
{
    unsigned close = 0;
    for (int i = 0; i < 93; i++) {
        uint32_t here = (uint32_t)ring[i] << 11 | ring[i + 1];
        uint32_t later = (uint32_t)ring[i + 30] << 25 | (uint32_t)ring[i + 31] << 14 | (uint32_t)ring[i + 32] << 3 |
                         (uint32_t)ring[i + 33] >> 8;
        for (int shift = 0; shift <= 6; shift++) {
            uint32_t differences = (here ^ later >> shift) & 0x3FFFFF;
            differences &= differences - 1; /* clears one */
            if (shift == 3) differences &= differences - 1;
            close |= differences == 0;
        }
    }
    return (int)close;
}

/* Whether 31 valid words can follow each other in a ring. If they do, 12 of them start at a multiple of 20. */
static int may_have_run_of_31(const uint16_t *ring, int count)
{
    for (int start = 0; start < count; start += 20) {
        unsigned alive = ALL_OFFSETS;
        for (int i = start; i < start + 6; i++) alive &= valid_offsets(ring[i], ring[i + 1]);
        for (int i = start + 6; alive && i < start + 12; i++) alive &= valid_offsets(ring[i], ring[i + 1]);
        if (alive) return 1;
    }
    return 0;
}

/* Clause 4.3.2.5.5. Each round keeps every second bit of the round before. */
static int survives_under_sampling(const uint16_t *words, int count)
{
    uint16_t twice[2 * 93], sampled[93];
    for (int i = 0; i < count; i++) twice[i] = twice[count + i] = words[i];
    for (int round = 0; round < 4; round++) {
        for (int i = 0; i < count; i++)
            sampled[i] = (uint16_t)(odd_bits[twice[2 * i]] << 6 | even_bits[twice[2 * i + 1]]);
        for (int i = 0; i < count; i++) twice[i] = twice[count + i] = sampled[i];
        if (may_have_run_of_31(twice, count)) {
            uint16_t valid_at[RING] = {0};
            for (int i = 0; i < count + 30; i++) valid_at[i] = (uint16_t)valid_offsets(twice[i], twice[i + 1]);
            if (has_run(valid_at, count, 31, ALL_OFFSETS)) return 1;
        }
    }
    return 0;
}

/* Fills the data words. Gives up at a run one bit off alignment, which is how most values of SB fail. */
static int scramble(const uint16_t *blocks, int count, uint32_t sb, uint16_t *words)
{
    uint32_t state = UINT32_C(2801775573) * sb, pair = 0, late = 0, early = 0;
    for (int i = 0; i < count; i++) {
        uint32_t top = state >> 22 ^ blocks[i];
        state = state << 10 ^ scrambler_feedback[top];
        words[i] = scrambled_word[top];
        pair = pair << 11 | words[i];
        late = late << 1 | valid[pair >> 10 & 2047];
        early = early << 1 | valid[pair >> 1 & 2047];
        if (((late & 7) == 7 || (early & 7) == 7) && i >= 3) return 0;
    }
    return 1;
}

static inline unsigned lowest_bit(uint64_t bits)
{
    unsigned place = 0;
    for (unsigned width = 32; width; width /= 2) place += bits >> place & LOW_BITS(width) ? 0 : width;
    return place;
}

/* Completes `words` with the first ESB at or after `from` that meets every condition, and returns it, or -1. */
static int find_esb(const format_t *format, uint32_t sb, unsigned from, uint16_t *words)
{
    const int data = format->data_words, count = data + 10;
    const unsigned sb_low = (sb & 15) << 7;
    remainder_t r = {0, 0};
    for (int i = 0; i <= data; i++) r = divide(format, r, words[i], 11);
    r = add(divide(format, divide(format, r, sb_low, 11), 0, 3), format->g);

    unsigned base[9] = {sb_low};
    for (int place = 1; place < 9; place++) base[place] = check_word(r, place);

    for (unsigned first = from & ~63u; first < 1024; first += 64) {
        uint64_t left = first < from ? ~LOW_BITS(from - first) : ~UINT64_C(0);
        for (int place = 0; place < 9; place++)
            left &= format->sieve[place][base[place] ^ format->of_esb[place][first]];
        for (; left; left &= left - 1) {
            const unsigned esb = first + lowest_bit(left);
            for (int place = 0; place < 9; place++)
                words[data + 1 + place] = (uint16_t)(base[place] ^ format->of_esb[place][esb]);
            memcpy(words + count, words, (size_t)(count < 34 ? count : 34) * sizeof *words);
            if (off_synch(format, words + count - 21, 32)) continue; /* the earlier words have passed already */
            if (count == 93 && periodic(words)) continue;
            if (!survives_under_sampling(words, count)) return (int)esb;
        }
    }
    return -1;
}

static void read_blocks(const uint8_t *bytes, int count, uint16_t *blocks)
{
    unsigned sum = 0;
    for (int i = 0; i < count; i++) {
        const uint8_t *at = bytes + i * 10 / 8;
        sum += blocks[i] = (uint16_t)((at[0] << 8 | at[1]) >> (6 - i * 10 % 8) & 1023);
    }
    blocks[0] = sum & 1023;
}

static void write_words(const uint16_t *words, int count, uint8_t *bytes)
{
    uint32_t pending = 0;
    int held = 0;
    for (int i = 0; i < count; i++) {
        pending = pending << 11 | words[i];
        for (held += 11; held >= 8; held -= 8) *bytes++ = (uint8_t)(pending >> (held - 8));
    }
    *bytes = (uint8_t)(pending << (8 - held));
}

int32_t eb_next_candidate(int is_long, const uint8_t *unshaped, int32_t from, uint8_t *shaped)
{
    const format_t *format = &formats[is_long != 0];
    const int data = format->data_words;
    uint16_t blocks[83], words[RING];
    read_blocks(unshaped, data, blocks);
    for (uint32_t sb = (uint32_t)from >> 10, esb = (uint32_t)from & 1023; sb < 4096; sb++, esb = 0) {
        words[data] = (uint16_t)(1 << 8 | sb >> 4);
        if (!valid[words[data]] || !scramble(blocks, data, sb, words) || off_synch(format, words, data + 1)) continue;
        const int found = find_esb(format, sb, esb, words);
        if (found >= 0) {
            write_words(words, data + 10, shaped);
            return (int32_t)sb << 10 | found;
        }
    }
    return -1;
}

void eb_shape(int is_long, size_t count, const uint8_t *unshaped, uint8_t *shaped)
{
    const size_t in = is_long ? 104 : 27, out = is_long ? 128 : 43;
    for (; count; count--, unshaped += in, shaped += out)
        if (eb_next_candidate(is_long, unshaped, 0, shaped) < 0) memset(shaped, 0, out);
}
