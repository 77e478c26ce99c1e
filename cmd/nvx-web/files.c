#include "files.h"

#include "base/hash.h"
#include "cli/data_path.h"
#include "cli/error.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char LEAFLET_FOLDER[] = "/usr/share/javascript/leaflet";

static const char *const NAMES[] = {
    "index.html",  "icon.svg",     "colours.css",    "page.css",    "actions.js",
    "card.js",     "chart.js",     "coastline.js",   "dom.js",      "format.js",
    "main.js",     "messages.js",  "receivers.js",   "sar.js",      "server.js",
    "settings.js", "waterfall.js", "coastline.json", "leaflet.css", "leaflet.min.js",
};

static const char *const TYPES[][2] = {
    {".html", "text/html; charset=utf-8"},
    {".css", "text/css; charset=utf-8"},
    {".js", "text/javascript; charset=utf-8"},
    {".json", "application/json"},
    {".svg", "image/svg+xml"},
};

struct file {
    const char *type; /* NULL if the file is missing */
    struct buffer bytes;
    char etag[24];
};

static bool read_file(const char *path, struct file *file)
{
    FILE *stream = fopen(path, "re");
    if (!stream)
        return false;
    char block[BUFSIZ];
    for (size_t count; (count = fread(block, 1, sizeof block, stream)) > 0;)
        buffer_add(&file->bytes, block, count);
    if (ferror(stream) || file->bytes.failed)
        cli_fail("%s: %s", path, strerror(errno));
    fclose(stream);
    snprintf(file->etag, sizeof file->etag, "\"%016llx\"", hash_text(buffer_text(&file->bytes)));
    for (size_t i = 0; i < COUNT(TYPES); i++)
        if (strcmp(strrchr(path, '.'), TYPES[i][0]) == 0)
            file->type = TYPES[i][1];
    return true;
}

static void load(const char *name, struct file *file)
{
    char own[64], packaged[128];
    snprintf(own, sizeof own, "web/%s", name);
    snprintf(packaged, sizeof packaged, "%s/%s", LEAFLET_FOLDER, name);
    char *path = data_path_find(own);
    if (path && !read_file(path, file))
        cli_fail("%s: %s", path, strerror(errno));
    if (!path && strncmp(name, "leaflet", strlen("leaflet")) != 0)
        cli_fail("share/nvx/%s is not installed", own);
    if (!path && !read_file(packaged, file))
        cli_note("%s is missing, so there is no chart; install libjs-leaflet", packaged);
    free(path);
}

struct file *files_load(void)
{
    struct file *files = cli_allocated(calloc(COUNT(NAMES), sizeof *files));
    for (size_t i = 0; i < COUNT(NAMES); i++)
        load(NAMES[i], &files[i]);
    return files;
}

void files_free(struct file *files)
{
    for (size_t i = 0; i < COUNT(NAMES); i++)
        buffer_free(&files[i].bytes);
    free(files);
}

bool files_reply(const struct file *files, const struct http_request *request)
{
    const char *path = strcmp(request->path, "/") == 0 ? "/index.html" : request->path;
    for (size_t i = 0; *path == '/' && i < COUNT(NAMES); i++) {
        if (files[i].type && strcmp(path + 1, NAMES[i]) == 0) {
            http_reply_file(request, files[i].type, &files[i].bytes, files[i].etag);
            return true;
        }
    }
    return false;
}
