/* Telegrams are left-aligned bytes: 104 or 27 unshaped, 128 or 43 shaped. A batch holds telegrams of one format, end
 * to end. Call both prepare functions once, with the 1024 valid words; after that, any thread may call the rest.
 * cffi reads this file too, so it has no preprocessor lines: include <stddef.h> and <stdint.h> first. */

void eb_prepare_shaper(const uint16_t *words);

/* Writes the first valid candidate at or after `from`, and returns its number, SB * 1024 + ESB. -1 if there is none. */
int32_t eb_next_candidate(int is_long, const uint8_t *unshaped, int32_t from, uint8_t *shaped);

/* Writes the first valid candidate of each telegram, or zeros where there is none. */
void eb_shape(int is_long, size_t count, const uint8_t *unshaped, uint8_t *shaped);

void eb_prepare_checker(const uint16_t *words);

/* Writes one byte a telegram: the broken conditions, in the order of checker.py. */
void eb_check(int is_long, size_t count, const uint8_t *shaped, uint8_t *verdicts);

/* Writes the user data, which has a meaning only where the alphabet condition holds. */
void eb_deshape(int is_long, size_t count, const uint8_t *shaped, uint8_t *unshaped);
