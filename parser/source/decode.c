#include "parser/source/decode.h"

#include "model/base/memory.h"

#include <string.h>

enum { BYTE_ORDER_MARK = 0xFEFF, REPLACEMENT = 0xFFFD, LAST_CHARACTER = 0x10FFFF };

/* Bytes 0x80 to 0x9F. From 0xA0 on, a byte is its own code point. */
static const uint16_t WINDOWS_1252[32] = {
    0x20AC, 0xFFFD, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
    0x2039, 0x0152, 0xFFFD, 0x017D, 0xFFFD, 0xFFFD, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
    0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0xFFFD, 0x017E, 0x0178};

typedef struct {
    const char *at;
    size_t left;
    size_t unit; /* bytes in a code unit */
    bool big_endian;
} Decoder;

static bool is_character(uint32_t code) {
    return code <= LAST_CHARACTER && (code < 0xD800 || code > 0xDFFF);
}

static size_t utf8_length(uint32_t code) {
    return code < 0x80 ? 1 : code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;
}

size_t source_read_utf8(const char *bytes, size_t available, uint32_t *character) {
    uint32_t code = (unsigned char)bytes[0];
    *character = code;
    if (code < 0x80)
        return 1;
    size_t length = code >= 0xF0 ? 4 : code >= 0xE0 ? 3 : 2;
    if (code < 0xC0 || code >= 0xF8 || length > available)
        return 0;
    code &= 0x7FU >> length;
    for (size_t i = 1; i < length; i++) {
        if (((unsigned char)bytes[i] & 0xC0) != 0x80)
            return 0;
        code = code << 6 | ((unsigned char)bytes[i] & 0x3FU);
    }
    if (!is_character(code) || utf8_length(code) != length)
        return 0;
    *character = code;
    return length;
}

static size_t utf8_write(char *bytes, uint32_t code) {
    size_t length = utf8_length(code);
    for (size_t i = length - 1; i > 0; i--, code >>= 6)
        bytes[i] = (char)(0x80 | (code & 0x3F));
    bytes[0] = (char)(length == 1 ? code : (0xFF00U >> length | code) & 0xFF);
    return length;
}

static bool starts_with(const Decoder *decoder, const char *mark, size_t length) {
    return decoder->left >= length && memcmp(decoder->at, mark, length) == 0;
}

/* Without a mark, UTF-16 shows in its ASCII characters, whose zero bytes all lie on one side. */
static void detect_encoding(Decoder *decoder) {
    size_t zeros[2] = {0, 0};
    for (size_t i = 0; i < decoder->left; i++)
        zeros[i % 2] += decoder->at[i] == 0;
    if (starts_with(decoder, "\xFF\xFE\0\0", 4) || starts_with(decoder, "\0\0\xFE\xFF", 4)) {
        decoder->unit = 4;
        decoder->big_endian = decoder->at[0] == 0;
    } else if (starts_with(decoder, "\xFF\xFE", 2) || starts_with(decoder, "\xFE\xFF", 2)) {
        decoder->unit = 2;
        decoder->big_endian = decoder->at[0] == '\xFE';
    } else if (zeros[0] + zeros[1] > decoder->left / 16) {
        decoder->unit = 2;
        decoder->big_endian = zeros[0] > zeros[1];
    }
}

static void skip(Decoder *decoder, size_t bytes) {
    bytes = bytes < decoder->left ? bytes : decoder->left;
    decoder->at += bytes;
    decoder->left -= bytes;
}

static uint32_t peek_unit(const Decoder *decoder) {
    if (decoder->left < decoder->unit)
        return REPLACEMENT;
    uint32_t unit = 0;
    for (size_t i = 0; i < decoder->unit; i++)
        unit =
            unit << 8 | (unsigned char)decoder->at[decoder->big_endian ? i : decoder->unit - 1 - i];
    return unit;
}

static uint32_t next_wide(Decoder *decoder) {
    uint32_t code = peek_unit(decoder);
    skip(decoder, decoder->unit);
    if (code >> 10 == 0xD800 >> 10 && peek_unit(decoder) >> 10 == 0xDC00 >> 10) {
        code = 0x10000 + ((code & 0x3FF) << 10 | (peek_unit(decoder) & 0x3FF));
        skip(decoder, decoder->unit);
    }
    return is_character(code) ? code : REPLACEMENT;
}

static uint32_t next_narrow(Decoder *decoder) {
    uint32_t code = 0;
    size_t length = source_read_utf8(decoder->at, decoder->left, &code);
    skip(decoder, length ? length : 1);
    return !length && code >= 0x80 && code < 0xA0 ? WINDOWS_1252[code - 0x80] : code;
}

static bool ends_line(uint32_t code) {
    return code == '\r' || code == 0x85 || code == 0x2028 || code == 0x2029;
}

const Source *source_decode(Arena *arena, const char *name, const char *bytes, size_t length) {
    Decoder decoder = {bytes, length, 1, false};
    detect_encoding(&decoder);
    char *text = memory_allocate(length + 1, 3); /* no byte grows to more than three */
    size_t written = 0;
    for (uint32_t previous = 0; decoder.left;) {
        uint32_t code = decoder.unit == 1 ? next_narrow(&decoder) : next_wide(&decoder);
        if (!(code == BYTE_ORDER_MARK && written == 0) && !(code == '\n' && previous == '\r'))
            written += utf8_write(text + written, ends_line(code) ? '\n' : code);
        previous = code;
    }
    Source source = {arena_format(arena, "%s", name), arena_copy(arena, text, written + 1, 1),
                     written};
    memory_free(text);
    return arena_copy(arena, &source, 1, sizeof source);
}

size_t source_printable_length(const char *text) {
    size_t length = strlen(text), at = 0;
    while (at < length) {
        uint32_t code = 0;
        size_t step = source_read_utf8(text + at, length - at, &code);
        if (!step || code < ' ' || (code >= 0x7F && code < 0xA0) || ends_line(code))
            break;
        at += step;
    }
    return at;
}
