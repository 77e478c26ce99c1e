#include "archive/ranges.h"

static const char TABLES[] =
    "CREATE TABLE IF NOT EXISTS ranges (port TEXT NOT NULL, khz REAL NOT NULL,"
    " nm REAL NOT NULL, PRIMARY KEY (port, khz))";

double ranges_get(struct state *state, enum mask_port port, double khz)
{
    if (!state_need(state, TABLES))
        return 0;
    return state_real(state,
                      SQL("SELECT nm FROM ranges WHERE port = ? AND khz IN (0, round(?, 3))"
                          " ORDER BY khz DESC",
                          TEXT(masks_port_names[port]), REAL(khz)),
                      0);
}

bool ranges_set(struct state *state, enum mask_port port, double khz, double range_nm)
{
    return state_need(state, TABLES) &&
           state_run(state, SQL("REPLACE INTO ranges VALUES (?, round(?, 3), ?)",
                                TEXT(masks_port_names[port]), REAL(khz), REAL(range_nm)));
}

bool ranges_reset(struct state *state, enum mask_port port, double khz)
{
    return state_need(state, TABLES) &&
           state_run(state, SQL("DELETE FROM ranges WHERE port = ? AND round(?, 3) IN (0, khz)",
                                TEXT(masks_port_names[port]), REAL(khz)));
}
