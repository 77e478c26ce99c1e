#include "recordings.h"

#include "base/buffer.h"
#include "cli/error.h"
#include "join.h"
#include "probe.h"
#include "progress.h"

#include <fts.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

bool is_folder(const char *path)
{
    struct stat status;
    return strcmp(path, "-") != 0 && stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

static void add_file(struct recordings *recordings, const char *path, size_t operand,
                     bool in_folder)
{
    if (recordings->part_count == recordings->capacity) {
        recordings->capacity = 2 * recordings->capacity + 16;
        recordings->parts = cli_allocated(
            reallocarray(recordings->parts, recordings->capacity, sizeof(struct part)));
    }
    recordings->parts[recordings->part_count++] =
        (struct part){.path = cli_allocated(strdup(path)),
                      .operand = operand,
                      .in_folder = in_folder,
                      .info = {.start = NAN, .length_s = NAN}};
}

static int compare_names(const FTSENT **a, const FTSENT **b)
{
    return strverscmp((*a)->fts_name, (*b)->fts_name);
}

static bool is_same_folder(const struct stat *folder, const char *path)
{
    struct stat other;
    return path && stat(path, &other) == 0 && other.st_dev == folder->st_dev &&
           other.st_ino == folder->st_ino;
}

/* Follows links. Leaves out hidden names, and pipes and devices, which could block for ever. */
static void add_folder(struct recordings *recordings, const char *path, size_t operand,
                       const char *skip_folder)
{
    FTS *tree = cli_allocated(fts_open((char *[]){(char *)path, NULL}, FTS_LOGICAL, compare_names));
    for (FTSENT *entry; (entry = fts_read(tree));) {
        int kind = entry->fts_info;
        if (entry->fts_level > 0 &&
            (entry->fts_name[0] == '.' ||
             (kind == FTS_D && is_same_folder(entry->fts_statp, skip_folder))))
            fts_set(tree, entry, FTS_SKIP);
        else if (kind == FTS_F || kind == FTS_SLNONE)
            add_file(recordings, entry->fts_path, operand, true);
        else if (kind == FTS_DNR || kind == FTS_NS || kind == FTS_ERR)
            cli_error("%s: %s", entry->fts_path, strerror(entry->fts_errno));
    }
    fts_close(tree);
}

/* A SigMF recording is two files, and must be decoded once. The other is usually its neighbour. */
static bool is_meta_of_listed_data(const struct recordings *recordings, size_t index)
{
    const char *path = recordings->parts[index].path, *extension = strrchr(path, '.');
    if (!extension || strcmp(extension, ".sigmf-meta") != 0)
        return false;
    size_t stem = (size_t)(extension - path), count = recordings->part_count;
    for (size_t back = 1; back < count; back++) {
        const char *other = recordings->parts[(index + count - back) % count].path;
        if (other && strncmp(other, path, stem) == 0 && strcmp(other + stem, ".sigmf-data") == 0)
            return true;
    }
    return false;
}

/* Such a file is reported as damaged if it cannot be read, and not just skipped. */
static bool is_named_like_recording(const char *path)
{
    static const char extensions[] = ".wav.wave.rf64.w64.flac.ogg.oga.opus.mp3.aif.aiff.au.caf.m4a."
                                     "aac.webm.mka.3gp.amr.wma.raw.iq.";
    const char *extension = strrchr(basename(path), '.');
    const char *found = extension ? strcasestr(extensions, extension) : NULL;
    return (found && found[strlen(extension)] == '.') || audio_takes_rate(path);
}

static void note_skipped(size_t count, const struct buffer *names)
{
    if (count == 1)
        cli_note("skipped 1 file that is not a recording: %s", buffer_text(names));
    else if (count > 1)
        cli_note("skipped %zu files that are not recordings: %s", count, buffer_text(names));
}

/* Reads each header, and removes the files that are not recordings. */
static void probe_files(struct recordings *recordings, const struct audio_request *request)
{
    enum { MAX_NAMED = 3 };
    struct progress progress = progress_start();
    struct buffer names = {0};
    size_t skipped = 0, kept = 0;
    for (size_t i = 0; i < recordings->part_count; i++) {
        struct part *part = &recordings->parts[i];
        progress_show(&progress, "[%zu/%zu] reading the header of %s", i + 1,
                      recordings->part_count, part->path);
        if (!is_meta_of_listed_data(recordings, i)) {
            if (probe(request, part->path, &part->info) || !part->in_folder ||
                is_named_like_recording(part->path))
                continue;
            if (skipped <= MAX_NAMED)
                buffer_printf(&names, "%s%s", skipped ? ", " : "",
                              skipped < MAX_NAMED ? part->path : "...");
            skipped++;
        }
        free(part->path);
        part->path = NULL;
    }
    progress_clear(&progress);
    note_skipped(skipped, &names);
    buffer_free(&names);
    for (size_t i = 0; i < recordings->part_count; i++)
        if (recordings->parts[i].path)
            recordings->parts[kept++] = recordings->parts[i];
    recordings->part_count = kept;
}

/* In the order of the operands; within a folder by time, and those without a time last. */
static int compare_recordings(const void *left, const void *right)
{
    const struct part *a = *(const struct part *const *)left,
                      *b = *(const struct part *const *)right;
    double a_start = fmin(a->info.start, INFINITY), b_start = fmin(b->info.start, INFINITY);
    if (a->operand == b->operand && a_start != b_start)
        return a_start < b_start ? -1 : 1;
    return (a > b) - (a < b);
}

void recordings_find(struct recordings *recordings, const char *const *operands, size_t count,
                     const struct recordings_options *options)
{
    for (size_t i = 0; i < count; i++)
        if (!options->audio.device && is_folder(operands[i]))
            add_folder(recordings, operands[i], i, options->skip_folder);
        else
            add_file(recordings, operands[i], i, false);
    if (recordings->part_count > 1 || (recordings->part_count == 1 && recordings->parts->in_folder))
        probe_files(recordings, &options->audio);

    struct part *parts = recordings->parts;
    if (options->all_parts)
        join_all(parts, recordings->part_count);
    else
        join_by_time(parts, recordings->part_count);
    recordings->list = cli_allocated(calloc(recordings->part_count + 1, sizeof(struct part *)));
    for (size_t i = 0; i < recordings->part_count; i++)
        if (!parts[i].has_previous)
            recordings->list[recordings->count++] = &parts[i];
    qsort(recordings->list, recordings->count, sizeof(struct part *), compare_recordings);
    if (recordings->count == 0)
        cli_note("no recordings were found");
}

void recordings_free(struct recordings *recordings)
{
    for (size_t i = 0; i < recordings->part_count; i++)
        free(recordings->parts[i].path);
    free(recordings->parts);
    free(recordings->list);
}
