#include "query.h"

#include "base/number.h"
#include "base/utc.h"

#include <stdio.h>
#include <string.h>

struct reading {
    const struct http_request *request;
    const char *names;
    struct query *query;
    bool refused;
};

static bool read_count(const char *text, long long *count)
{
    return number_parse_integer(text, count) && *count > 0;
}

static bool read_positive(const char *text, double *value)
{
    return number_parse_real(text, value) && *value > 0;
}

/* A name without a value means yes. */
static bool read_flag(const char *text, bool *flag)
{
    *flag = !*text || strcmp(text, "1") == 0 || strcmp(text, "true") == 0;
    return *flag || strcmp(text, "0") == 0 || strcmp(text, "false") == 0;
}

static bool read_value(struct query *query, const char *name, const char *text)
{
    struct listing *listing = &query->listing;
    const struct {
        const char *name;
        bool *flag;
        long long *count;
        double *positive, *time;
        uint32_t *letters;
    } fields[] = {
        {"details", .flag = &query->details},
        {"spectrum", .flag = &query->spectrum},
        {"unread", .flag = &listing->only_unread},
        {"tagged", .flag = &listing->only_tagged},
        {"in-force", .flag = &listing->only_in_force},
        {"key", .count = &listing->key},
        {"newest", .count = &query->newest},
        {"alert", .count = &query->alert},
        {"revision", .count = &query->revision},
        {"khz", .positive = &listing->khz},
        {"range", .positive = &query->range_nm},
        {"since", .time = &listing->since},
        {"until", .time = &listing->until},
        {"stations", .letters = &listing->stations},
        {"subjects", .letters = &listing->subjects},
    };
    for (size_t i = 0; i < COUNT(fields); i++)
        if (strcmp(name, fields[i].name) == 0)
            return fields[i].flag       ? read_flag(text, fields[i].flag)
                   : fields[i].count    ? read_count(text, fields[i].count)
                   : fields[i].positive ? read_positive(text, fields[i].positive)
                   : fields[i].time     ? utc_parse(text, fields[i].time)
                                        : *text && mask_parse_letters(text, fields[i].letters);
    listing->words = text;
    return strcmp(name, "words") == 0 && strlen(text) <= LISTING_MAX_WORDS_SIZE;
}

static enum MHD_Result take_parameter(void *context, enum MHD_ValueKind kind, const char *name,
                                      const char *value)
{
    (void)kind;
    struct reading *reading = context;
    char spaced[32];
    snprintf(spaced, sizeof spaced, " %.20s ", name);
    bool known = strstr(reading->names, spaced);
    if (!*name || (known && read_value(reading->query, name, value ? value : "")))
        return MHD_YES;
    if (known)
        http_reply_text(reading->request, MHD_HTTP_BAD_REQUEST,
                        "The value of %s is wrong; see nvx-web(1).", name);
    else
        http_reply_text(reading->request, MHD_HTTP_BAD_REQUEST,
                        "There is an unknown parameter. This path takes:%s",
                        *reading->names ? reading->names : " none");
    reading->refused = true;
    return MHD_NO;
}

bool query_read(const struct http_request *request, const char *names, struct query *query)
{
    struct reading reading = {request, names, query, false};
    *query = (struct query){.listing = LISTING_ALL, .range_nm = INFINITY};
    MHD_get_connection_values(request->connection, MHD_GET_ARGUMENT_KIND, take_parameter, &reading);
    return !reading.refused;
}
