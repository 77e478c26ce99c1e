#include "save_folder.h"

#include "base/utc.h"
#include "cli/error.h"
#include "cli/make_folders.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <math.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

/* Only files with such a name are ever deleted. */
#define MARK "kHz_nvx"
#define PATTERN "[0-9]*T*Z_*" MARK "*.flac"

/* A station reports a lasting failure once, not for each transmission. */
static void report(struct save_folder *folder, const char *why)
{
    if (!folder->failing)
        cli_error("%s: cannot save the signal, but decoding continues: %s", folder->path, why);
    folder->failing = true;
}

/* The messages may be stored on the same disk, and they matter more. */
static bool is_nearly_full(const char *path)
{
    const double reserve_share = 0.1, max_reserve_bytes = 100e6;
    struct statvfs disk;
    if (statvfs(path, &disk) != 0)
        return false;
    double size = (double)disk.f_blocks * (double)disk.f_frsize;
    return (double)disk.f_bavail * (double)disk.f_frsize <
           fmin(reserve_share * size, max_reserve_bytes);
}

int save_folder_create(struct save_folder *folder, double time, double khz, struct buffer *path)
{
    signal(SIGXFSZ, SIG_IGN);   /* a limit on file size must fail the write, not end the program */
    make_folders(folder->path); /* if it fails, so does open */
    if (is_nearly_full(folder->path)) {
        report(folder, "the disk is nearly full");
        return -1;
    }
    char stamp[UTC_TEXT_SIZE];
    struct tm date = utc_to_date(time);
    strftime(stamp, sizeof stamp, "%Y%m%dT%H%M%SZ", &date);
    for (int number = 1;; number++) {
        buffer_truncate(path, 0);
        buffer_printf(path, "%s/%s_%.10g" MARK, folder->path, stamp, khz);
        if (number > 1)
            buffer_printf(path, "_%d", number);
        buffer_add_text(path, ".flac");
        int fd = open(buffer_text(path), O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        if (fd < 0 && errno == EEXIST)
            continue;
        if (fd < 0)
            report(folder, strerror(errno));
        return fd;
    }
}

/* A FLAC file begins with its length and the MD5 sum of its samples. */
enum { FLAC_HEADER_SIZE = 42 };

static bool read_header(const char *path, char header[FLAC_HEADER_SIZE])
{
    int fd = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    bool complete = fd >= 0 && read(fd, header, FLAC_HEADER_SIZE) == FLAC_HEADER_SIZE;
    if (fd >= 0)
        close(fd);
    return complete;
}

/* Whether an earlier run saved the same transmission under a lower number. */
static bool is_duplicate(const char *path)
{
    const char *end = strstr(basename(path), MARK) + strlen(MARK);
    char header[FLAC_HEADER_SIZE], other_header[FLAC_HEADER_SIZE];
    struct buffer other = {0};
    buffer_printf(&other, "%.*s.flac", (int)(end - path), path);
    bool same = *end == '_' && read_header(path, header) &&
                read_header(buffer_text(&other), other_header) &&
                memcmp(header, other_header, sizeof header) == 0;
    buffer_free(&other);
    return same;
}

struct saved_file {
    double modified, size;
    char name[NAME_MAX + 1];
};

static int compare_newest_first(const void *left, const void *right)
{
    const struct saved_file *a = left, *b = right;
    return a->modified != b->modified ? (a->modified < b->modified) - (a->modified > b->modified)
                                      : strcmp(b->name, a->name);
}

static void delete_oldest(const struct save_folder *folder)
{
    DIR *directory = opendir(folder->path);
    if (!directory)
        return;
    struct buffer list = {0};
    for (const struct dirent *entry; (entry = readdir(directory));) {
        struct stat status;
        if (fnmatch(PATTERN, entry->d_name, 0) != 0 ||
            fstatat(dirfd(directory), entry->d_name, &status, AT_SYMLINK_NOFOLLOW) != 0)
            continue;
        struct saved_file file = {.modified = (double)status.st_mtime,
                                  .size = (double)status.st_size};
        snprintf(file.name, sizeof file.name, "%s", entry->d_name);
        buffer_add(&list, &file, sizeof file);
    }
    struct saved_file *files = (struct saved_file *)list.bytes;
    size_t count = list.length / sizeof *files;
    if (count > 0)
        qsort(files, count, sizeof *files, compare_newest_first);
    double total = 0;
    for (size_t i = 0; i < count; i++)
        if ((total += files[i].size) > folder->limit_bytes)
            unlinkat(dirfd(directory), files[i].name, 0);
    buffer_free(&list);
    closedir(directory);
}

void save_folder_finish(struct save_folder *folder, const char *path, const char *failure)
{
    if (failure)
        report(folder, failure);
    else
        folder->failing = false;
    if (failure || is_duplicate(path))
        unlink(path);
    if (isfinite(folder->limit_bytes))
        delete_oldest(folder);
}
