#include "audio/sigmf.h"

#include "cli/error.h"
#include "message/record.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define META ".sigmf-meta"
#define DATA ".sigmf-data"

/* Larger than any file, and small enough that sums of such numbers cannot overflow. */
static const double MAX_COUNT = 0x1p48;

/* The place of a file's bytes in the stream. */
struct extent {
    int64_t from, to;
};

static bool ends_with(const char *text, const char *end)
{
    size_t length = strlen(text), end_length = strlen(end);
    return length >= end_length && strcasecmp(text + length - end_length, end) == 0;
}

bool sigmf_is_named(const char *path)
{
    return ends_with(path, META) || ends_with(path, DATA) || ends_with(path, ".sigmf");
}

/* For example ci16_le: complex or real, the type of one number, and its byte order. */
static bool read_datatype(struct sigmf *sigmf, const char *datatype)
{
    static const struct {
        const char *name;
        enum pcm_format pcm;
    } types[] = {{"f32", PCM_F32}, {"f64", PCM_F64}, {"i32", PCM_S32}, {"u32", PCM_S32},
                 {"i16", PCM_S16}, {"u16", PCM_S16}, {"i8", PCM_S8},   {"u8", PCM_S8}};
    for (size_t i = 0; i < COUNT(types) && (*datatype == 'c' || *datatype == 'r'); i++) {
        size_t length = strlen(types[i].name);
        if (strncmp(datatype + 1, types[i].name, length) != 0)
            continue;
        const char *order = datatype + 1 + length;
        sigmf->pcm = types[i].pcm;
        sigmf->iq = datatype[0] == 'c';
        sigmf->is_unsigned = datatype[1] == 'u';
        sigmf->big_endian = strcmp(order, "_be") == 0;
        return sigmf->big_endian || strcmp(order, "_le") == 0 || !*order;
    }
    return false;
}

static int64_t read_count(const json_t *object, const char *field)
{
    return (int64_t)fmin(fmax(record_number(object, field, 0), 0), MAX_COUNT);
}

static void read_captures(struct sigmf *sigmf, struct extent data)
{
    const json_t *global = json_object_get(sigmf->meta, "global");
    const json_t *captures = json_object_get(sigmf->meta, "captures");
    int64_t frame_size = (int64_t)pcm_sample_size(sigmf->pcm) * sigmf->channels;
    int64_t end = MAX(data.to - read_count(global, "core:trailing_bytes"), data.from);
    /* Sample numbers count from the start of a longer recording, if this file is a part of one. */
    int64_t sample = MIN(read_count(global, "core:offset"),
                         read_count(json_array_get(captures, 0), "core:sample_start"));
    int64_t at = data.from;
    double dial_khz = NAN;
    sigmf->capture_count = MAX(json_array_size(captures), 1);
    sigmf->captures = cli_allocated(calloc(sigmf->capture_count, sizeof *sigmf->captures));
    for (size_t i = 0; i < sigmf->capture_count; i++) {
        const json_t *fields = json_array_get(captures, i), *next = json_array_get(captures, i + 1);
        struct sigmf_capture *capture = &sigmf->captures[i];
        double hz = record_number(fields, "core:frequency", NAN);
        dial_khz = hz > 0 ? hz / 1000 : isnan(hz) ? dial_khz : NAN;
        capture->dial_khz = dial_khz;
        capture->start = record_time(fields, "core:datetime", NAN);
        if (sigmf->rate >= 1) /* the first capture also takes any samples before it */
            capture->start -=
                (double)(read_count(fields, "core:sample_start") - sample) / sigmf->rate;
        int64_t count = MAX(read_count(next, "core:sample_start") - sample, 0);
        capture->from = MIN(at + read_count(fields, "core:header_bytes"), end);
        capture->to = at = next ? MIN(capture->from + count * frame_size, end) : end;
        sample += count;
    }
}

static void read_meta(struct sigmf *sigmf, struct extent data, const char *name)
{
    enum { MAX_CHANNELS = 1000 };
    const json_t *global = json_object_get(sigmf->meta, "global");
    const char *datatype = record_text(global, "core:datatype", "");
    if (!read_datatype(sigmf, datatype))
        cli_fail("%s: core:datatype is \"%.20s\", which is not a SigMF sample format", name,
                 datatype);
    sigmf->rate = record_number(global, "core:sample_rate", 0);
    int64_t channels = read_count(global, "core:num_channels");
    sigmf->channels = (int)CLAMP(channels, 1, MAX_CHANNELS) * (sigmf->iq ? 2 : 1);
    read_captures(sigmf, data);
}

static json_t *parse_json(struct byte_stream *stream, struct extent text)
{
    enum { MAX_META_SIZE = 64 << 20 };
    const uint8_t *bytes;
    byte_stream_seek(stream, text.from);
    size_t length =
        byte_stream_peek(stream, (size_t)CLAMP(text.to - text.from, 0, MAX_META_SIZE), &bytes);
    size_t mark = length >= 3 && memcmp(bytes, "\xEF\xBB\xBF", 3) == 0 ? 3 : 0;
    json_error_t error;
    json_t *meta =
        json_loadb((const char *)bytes + mark, length - mark, JSON_DECODE_INT_AS_REAL, &error);
    if (!meta)
        cli_fail("%s: the SigMF metadata is not JSON: line %d: %s", stream->name, error.line,
                 error.text);
    return meta;
}

/* Octal digits; or, in GNU tar from 8 GB on, a marker byte and a big-endian number. */
static int64_t tar_size(const uint8_t *field)
{
    enum { WIDTH = 12 };
    char digits[WIDTH + 1] = "";
    int64_t size = 0;
    for (int i = WIDTH / 2; i < WIDTH; i++)
        size = size << 8 | field[i];
    return field[0] == 0x80 ? size : strtoll(memcpy(digits, field, WIDTH), NULL, 8);
}

/* Finds the recording in a tar archive. A long name or size is in an entry before its file. */
static void find_members(struct byte_stream *stream, struct extent *meta, struct extent *data)
{
    enum { BLOCK = 512, NAME_SIZE = 100, SIZE_AT = 124, TYPE_AT = 156 };
    char extended[4 * BLOCK] = "";
    const uint8_t *header;
    while (byte_stream_peek(stream, BLOCK, &header) == BLOCK && header[0]) {
        char name[NAME_SIZE + 1] = "", type = (char)header[TYPE_AT];
        memcpy(name, header, NAME_SIZE);
        const char *pax_size = strstr(extended, " size=");
        int64_t size =
            pax_size ? strtoll(pax_size + strlen(" size="), NULL, 10) : tar_size(header + SIZE_AT);
        size = CLAMP(size, 0, stream->size);
        struct extent member = {stream->position + BLOCK,
                                MIN(stream->position + BLOCK + size, stream->size)};
        struct extent *wanted = type != '0' && type != '\0'                       ? NULL
                                : ends_with(name, META) || strstr(extended, META) ? meta
                                : ends_with(name, DATA) || strstr(extended, DATA) ? data
                                                                                  : NULL;
        if (wanted && wanted->from)
            cli_fail("%s: the archive holds several recordings; unpack it with tar -xf",
                     stream->name);
        if (wanted)
            *wanted = member;
        byte_stream_seek(stream, member.from);
        size_t length =
            type == 'x' || type == 'L' ? (size_t)MIN(size, (int64_t)sizeof extended - 1) : 0;
        length = byte_stream_peek(stream, length, &header);
        snprintf(extended, sizeof extended, "%.*s", (int)length, (const char *)header);
        byte_stream_seek(stream, member.from + (size + BLOCK - 1) / BLOCK * BLOCK);
    }
    if (!meta->from || !data->from)
        cli_fail("%s: not a SigMF archive: it lacks the %s file", stream->name,
                 meta->from ? DATA : META);
}

/* The first length bytes of a path, and a new end. */
static char *join_path(const char *path, size_t length, const char *end)
{
    char *joined;
    return cli_allocated(asprintf(&joined, "%.*s%s", (int)length, path, end) < 0 ? NULL : joined);
}

static void open_pair(struct sigmf *sigmf, struct byte_stream *stream, const char *path)
{
    size_t stem = strlen(path) - strlen(META);
    sigmf->meta_path =
        ends_with(path, META) ? cli_allocated(strdup(path)) : join_path(path, stem, META);
    byte_stream_open(stream, sigmf->meta_path);
    sigmf->meta = parse_json(stream, (struct extent){0, INT64_MAX});
    byte_stream_close(stream);

    /* The metadata may name a data file of another format, which must be in the same folder. */
    const char *dataset = record_text(json_object_get(sigmf->meta, "global"), "core:dataset", NULL);
    sigmf->data_path = ends_with(path, DATA) ? cli_allocated(strdup(path))
                       : dataset
                           ? join_path(path, (size_t)(basename(path) - path), basename(dataset))
                           : join_path(path, stem, DATA);
    byte_stream_open(stream, sigmf->data_path);
}

void sigmf_open(struct sigmf *sigmf, struct byte_stream *stream, const char *path)
{
    struct extent text = {0}, data = {0};
    if (ends_with(path, ".sigmf"))
        byte_stream_open(stream, path);
    else
        open_pair(sigmf, stream, path);
    if (stream->size < 0)
        cli_fail("%s: SigMF samples must be in a regular file", stream->name);
    if (sigmf->meta) {
        data.to = stream->size;
    } else {
        find_members(stream, &text, &data);
        sigmf->meta = parse_json(stream, text);
    }
    read_meta(sigmf, data, path);
}

void sigmf_free(struct sigmf *sigmf)
{
    free(sigmf->captures);
    json_decref(sigmf->meta);
    free(sigmf->meta_path);
    free(sigmf->data_path);
}
