#include "study/state/encoding.h"

#include "model/net/fingerprint.h"

enum { SIGNATURE_BYTES = 48, CHECKSUM_AT = 72, HEADER_BYTES = 80 };

/* Of formats 1 and 2. */
enum { DUMPED_TALLIES = 4, DUMPED_DERIVATIVES = 32, DUMPED_ENTRY_BYTES = 3480 };

static const char SIGNATURES[JOURNAL_FORMAT][SIGNATURE_BYTES] = {
    "spnrare 0.1.0 state\n", "spnrare state 2\n", "spnrare state 3\n"};

_Static_assert((int)MAX_QUANTITIES >= DUMPED_TALLIES &&
                   (int)MAX_SENSITIVITIES >= DUMPED_DERIVATIVES,
               "every saved entry must fit");

static void put(Bytes *out, uint64_t word, unsigned width) {
    for (unsigned i = 0; i < width; i++)
        ARRAY_PUSH(*out, (unsigned char)(word >> 8 * i));
}

static void put_real(Bytes *out, double number) {
    uint64_t bits = 0;
    memcpy(&bits, &number, sizeof bits);
    put(out, bits, 8);
}

static void put_wide(Bytes *out, Wide number) {
    put_real(out, number.mantissa);
    put(out, (uint64_t)number.exponent, 8);
}

static void put_tally(Bytes *out, const Tally *tally) {
    put(out, tally->runs, 8);
    put(out, tally->hits, 8);
    put(out, tally->steps, 8);
    put(out, (uint64_t)tally->exponent, 8);
    put_real(out, tally->mean);
    put_real(out, tally->largest);
    put_real(out, tally->squares);
    put(out, tally->unfinished, 8);
    put_wide(out, tally->unfinished_value);
    put(out, tally->stuck, 8);
    put(out, tally->has_unit, 4);
    put(out, tally->derivative_count, 4);
    for (unsigned k = 0; k < tally->derivative_count; k++) {
        put_real(out, tally->derivatives[k].mean);
        put_real(out, tally->derivatives[k].squares);
        put_real(out, tally->derivatives[k].products);
    }
}

static void put_entry(Bytes *out, const JournalEntry *entry) {
    const Checkpoint *checkpoint = &entry->checkpoint;
    unsigned tallies = MAX_QUANTITIES;
    while (tallies && !checkpoint->totals[tallies - 1].runs)
        tallies--;
    put(out, entry->format, 4);
    put(out, tallies, 4);
    put(out, entry->subject, 8);
    put_wide(out, entry->known);
    put(out, checkpoint->key, 8);
    put(out, checkpoint->blocks, 8);
    put(out, checkpoint->runs, 8);
    for (unsigned i = 0; i < tallies; i++)
        put_tally(out, &checkpoint->totals[i]);
}

static uint64_t checksum_of(const unsigned char *bytes, size_t length, const StateHeader *header) {
    uint64_t start = header->format < 3 ? header->seed
                                        : fingerprint_bytes(0, bytes + SIGNATURE_BYTES,
                                                            CHECKSUM_AT - SIGNATURE_BYTES);
    return fingerprint_bytes(start, bytes + HEADER_BYTES, length - HEADER_BYTES);
}

Bytes state_encode(uint64_t fingerprint, uint64_t seed, const Journal *journal) {
    Bytes out = {0};
    for (unsigned i = 0; i < SIGNATURE_BYTES; i++)
        put(&out, (unsigned char)SIGNATURES[JOURNAL_FORMAT - 1][i], 1);
    put(&out, fingerprint, 8);
    put(&out, seed, 8);
    put(&out, journal->entries.count, 8);
    put(&out, 0, 8);
    for (size_t i = 0; i < journal->entries.count; i++)
        put_entry(&out, &journal->entries.items[i]);
    Bytes header = {out.items, CHECKSUM_AT, out.capacity};
    put(&header, checksum_of(out.items, out.count, &(StateHeader){.format = JOURNAL_FORMAT}), 8);
    return out;
}

/* After a fault it gives zeros. */
typedef struct {
    const unsigned char *at, *end;
    bool is_sound;
} Cursor;

static uint64_t take(Cursor *in, unsigned width) {
    uint64_t word = 0;
    in->is_sound = in->is_sound && (size_t)(in->end - in->at) >= width;
    for (unsigned i = 0; in->is_sound && i < width; i++)
        word |= (uint64_t)*in->at++ << 8 * i;
    return word;
}

static unsigned take_count(Cursor *in, unsigned least, unsigned most) {
    uint64_t count = take(in, 4);
    in->is_sound = in->is_sound && count >= least && count <= most;
    return in->is_sound ? (unsigned)count : 0;
}

static double take_real(Cursor *in) {
    uint64_t bits = take(in, 8);
    double number = 0;
    memcpy(&number, &bits, sizeof number);
    return number;
}

static Wide take_wide(Cursor *in) {
    double mantissa = take_real(in);
    return (Wide){mantissa, (int64_t)take(in, 8)};
}

static void take_tally(Cursor *in, bool is_dumped, Tally *tally) {
    tally->runs = take(in, 8);
    tally->hits = take(in, 8);
    tally->steps = take(in, 8);
    tally->exponent = (int64_t)take(in, 8);
    tally->mean = take_real(in);
    tally->largest = take_real(in);
    tally->squares = take_real(in);
    tally->unfinished = take(in, 8);
    tally->unfinished_value = take_wide(in);
    tally->stuck = take(in, 8);
    tally->has_unit = take(in, 4) & 0xFF;
    tally->derivative_count = take_count(in, 0, MAX_SENSITIVITIES);
    for (unsigned k = 0; k < (is_dumped ? DUMPED_DERIVATIVES : tally->derivative_count); k++) {
        tally->derivatives[k].mean = take_real(in);
        tally->derivatives[k].squares = take_real(in);
        tally->derivatives[k].products = take_real(in);
    }
}

static JournalEntry take_entry(Cursor *in, unsigned format) {
    JournalEntry entry = {.format = format};
    unsigned tallies = DUMPED_TALLIES;
    if (format >= 3) {
        entry.format = take_count(in, 1, format);
        tallies = take_count(in, 0, MAX_QUANTITIES);
        entry.subject = take(in, 8);
        entry.known = take_wide(in);
    }
    entry.checkpoint.key = take(in, 8);
    entry.checkpoint.blocks = take(in, 8);
    entry.checkpoint.runs = take(in, 8);
    for (unsigned i = 0; i < tallies; i++)
        take_tally(in, format < 3, &entry.checkpoint.totals[i]);
    return entry;
}

bool state_decode(const void *bytes, size_t length, StateHeader *header, Journal *journal) {
    const unsigned char *start = bytes;
    header->format = length >= HEADER_BYTES ? JOURNAL_FORMAT : 0;
    while (header->format && memcmp(start, SIGNATURES[header->format - 1], SIGNATURE_BYTES) != 0)
        header->format--;
    if (!header->format)
        return false;
    Cursor in = {start + SIGNATURE_BYTES, start + length, true};
    header->fingerprint = take(&in, 8);
    header->seed = take(&in, 8);
    uint64_t size = take(&in, 8), count = 0;
    if (take(&in, 8) != checksum_of(start, length, header))
        return false;
    for (; in.is_sound && in.at < in.end; count++)
        ARRAY_PUSH(journal->entries, take_entry(&in, header->format));
    return in.is_sound && size == (header->format < 3 ? DUMPED_ENTRY_BYTES : count);
}
