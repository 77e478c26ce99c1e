#include "db/masks.h"

#include "cli/error.h"

const char *const masks_port_names[] = {"store", "printer", "ins", NULL};

static const char TABLES[] =
    "CREATE TABLE IF NOT EXISTS masks (port TEXT NOT NULL, khz REAL NOT NULL,"
    " stations TEXT, subjects TEXT, PRIMARY KEY (port, khz))";

static void read_letters(sqlite3_stmt *rows, int column, uint32_t *letters)
{
    uint32_t saved;
    if (sqlite3_column_type(rows, column) != SQLITE_NULL &&
        mask_parse_letters(state_column_text(rows, column), &saved))
        *letters = saved;
}

bool masks_get(struct state *state, enum mask_port port, double khz, struct mask *mask)
{
    if (!state_need(state, TABLES))
        return false;
    struct mask found = {MASKS_UNCHANGED, MASKS_UNCHANGED};
    sqlite3_stmt *rows = state_query(
        state,
        SQL("SELECT stations, subjects FROM masks WHERE port = ? AND khz IN (0, ?) ORDER BY khz",
            TEXT(masks_port_names[port]), REAL(message_round_khz(khz))));
    while (state_row(state, rows)) {
        read_letters(rows, 0, &found.stations);
        read_letters(rows, 1, &found.subjects);
    }
    if (!state_done(state, rows))
        return false;
    *mask = found;
    return true;
}

struct change {
    const char *port;
    double khz;
    const char *stations, *subjects;
    bool refused;
};

static void save(struct state *state, void *context)
{
    struct change *change = context;
    state_need(state, TABLES);
    long long others =
        state_integer(state,
                      SQL("SELECT count(*) FROM masks WHERE port = ? AND khz NOT IN (0, ?)",
                          TEXT(change->port), REAL(change->khz)),
                      0);
    change->refused = change->khz != MASKS_ANY_KHZ && others >= MASKS_MAX_FREQUENCIES;
    if (!change->refused)
        state_run(state,
                  SQL("INSERT INTO masks VALUES (?1, ?2, ?3, ?4) ON CONFLICT DO UPDATE SET"
                      " stations = coalesce(?3, stations), subjects = coalesce(?4, subjects)",
                      TEXT(change->port), REAL(change->khz), TEXT(change->stations),
                      TEXT(change->subjects)));
}

bool masks_set(struct state *state, enum mask_port port, double khz, struct mask mask)
{
    char stations[LETTERS_SIZE], subjects[LETTERS_SIZE];
    struct change change = {.port = masks_port_names[port], .khz = message_round_khz(khz)};
    if (mask.stations != MASKS_UNCHANGED)
        change.stations = mask_format_letters(mask.stations, stations);
    if (mask.subjects != MASKS_UNCHANGED)
        change.subjects = mask_format_letters(mask.subjects | SUBJECTS_MANDATORY, subjects);
    bool saved = state_transact(state, save, &change);
    if (change.refused)
        cli_error("a port has choices for at most %d frequencies", MASKS_MAX_FREQUENCIES);
    return saved && !change.refused;
}

bool masks_reset(struct state *state, enum mask_port port, double khz)
{
    return state_need(state, TABLES) &&
           state_run(state, SQL("DELETE FROM masks WHERE port = ? AND ? IN (0, khz)",
                                TEXT(masks_port_names[port]), REAL(message_round_khz(khz))));
}

size_t masks_frequencies(struct state *state, enum mask_port port,
                         double khz[MASKS_MAX_FREQUENCIES])
{
    if (!state_need(state, TABLES))
        return 0;
    size_t count = 0;
    sqlite3_stmt *rows =
        state_query(state, SQL("SELECT khz FROM masks WHERE port = ? AND khz > 0 ORDER BY khz",
                               TEXT(masks_port_names[port])));
    while (count < MASKS_MAX_FREQUENCIES && state_row(state, rows))
        khz[count++] = sqlite3_column_double(rows, 0);
    state_done(state, rows);
    return count;
}

static const char RANGE_TABLES[] =
    "CREATE TABLE IF NOT EXISTS ranges (port TEXT NOT NULL, khz REAL NOT NULL,"
    " nm REAL NOT NULL, PRIMARY KEY (port, khz))";

double ranges_get(struct state *state, enum mask_port port, double khz)
{
    if (!state_need(state, RANGE_TABLES))
        return 0;
    return state_real(state,
                      SQL("SELECT nm FROM ranges WHERE port = ? AND khz IN (0, ?)"
                          " ORDER BY khz DESC",
                          TEXT(masks_port_names[port]), REAL(message_round_khz(khz))),
                      0);
}

bool ranges_set(struct state *state, enum mask_port port, double khz, double range_nm)
{
    return state_need(state, RANGE_TABLES) &&
           state_run(state,
                     SQL("REPLACE INTO ranges VALUES (?, ?, ?)", TEXT(masks_port_names[port]),
                         REAL(message_round_khz(khz)), REAL(range_nm)));
}

bool ranges_reset(struct state *state, enum mask_port port, double khz)
{
    return state_need(state, RANGE_TABLES) &&
           state_run(state, SQL("DELETE FROM ranges WHERE port = ? AND ? IN (0, khz)",
                                TEXT(masks_port_names[port]), REAL(message_round_khz(khz))));
}
