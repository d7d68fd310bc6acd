/* A saved state as bytes, field by field. All numbers are little-endian, and a real number is the
 * 64 bits of its IEEE 754 form. Users have files of every format, so a layout never changes:
 *
 *   header    48 bytes of signature, padded with zeros; fingerprint, seed, size, checksum (8 each)
 *   tally     runs, hits, steps, exponent, mean, largest, squares, unfinished, the mantissa and
 *             exponent of their value, stuck (8 each); has_unit, derivative count (4 each);
 *             then mean, squares, products (8 each) for each derivative
 *
 *   1 and 2   The size is that of an entry, and the checksum covers the seed and the entries. An
 *             entry is key, blocks, runs (8 each) and 4 tallies. Each tally has room for 32
 *             derivatives, and only the first byte of has_unit counts.
 *   3         The size is the number of entries, and the checksum covers all but itself and the
 *             signature. An entry is format, tally count (4 each); subject, the mantissa and
 *             exponent of what is known, key, blocks, runs (8 each); and its tallies. */
#ifndef STUDY_STATE_ENCODING_H
#define STUDY_STATE_ENCODING_H

#include "sim/problem/journal.h"

typedef struct {
    unsigned format;
    uint64_t fingerprint, seed;
} StateHeader;

typedef ARRAY(unsigned char) Bytes;

/* In the present format. The caller frees the items. */
Bytes state_encode(uint64_t fingerprint, uint64_t seed, const Journal *journal);

/* Appends to the journal's entries. False if the bytes are damaged, or of no known format. */
bool state_decode(const void *bytes, size_t length, StateHeader *header, Journal *journal);

#endif
