#include "db/settings.h"

static const char TABLES[] =
    "CREATE TABLE IF NOT EXISTS settings (name TEXT PRIMARY KEY, value TEXT NOT NULL)";

json_t *settings_get(struct state *state, const char *name)
{
    if (!state_need(state, TABLES))
        return NULL;
    return state_json(state, SQL("SELECT value FROM settings WHERE name = ?", TEXT(name)));
}

double settings_number(struct state *state, const char *name, double fallback)
{
    json_t *value = settings_get(state, name);
    double number = json_is_number(value) ? json_number_value(value) : fallback;
    json_decref(value);
    return number;
}

bool settings_set(struct state *state, const char *name, const json_t *value)
{
    state_begin(state);
    state_need(state, TABLES);
    if (value)
        state_run(state, SQL("REPLACE INTO settings VALUES (?, ?)", TEXT(name), JSON(value)));
    else
        state_run(state, SQL("DELETE FROM settings WHERE name = ?", TEXT(name)));
    return state_commit(state);
}

bool settings_set_number(struct state *state, const char *name, double value)
{
    json_t *number = json_real(value);
    bool set = settings_set(state, name, number);
    json_decref(number);
    return set;
}
