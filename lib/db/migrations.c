/*
 * To change the schema, add a step here, raise SCHEMA_VERSION, and make a database of the new
 * version with tests/data/make-state. Most tables are created at their first use, so a step that
 * alters one must allow for its absence.
 */
#include "db/migrations.h"

#include "db/heard.h"

#include <stdio.h>

/* Each step leads to the version that is its index. */
static const char *const STEPS[SCHEMA_VERSION + 1] = {
    [1] = "",
    [2] = HEARD_TABLES,
};

int migrations_run(sqlite3 *database, int version)
{
    char finish[64];
    snprintf(finish, sizeof finish, "PRAGMA user_version = %d; COMMIT", SCHEMA_VERSION);
    int result = sqlite3_exec(database, "BEGIN IMMEDIATE", NULL, NULL, NULL);
    for (int step = 1; step <= SCHEMA_VERSION; step++)
        if (step > version && result == SQLITE_OK)
            result = sqlite3_exec(database, STEPS[step], NULL, NULL, NULL);
    return result == SQLITE_OK ? sqlite3_exec(database, finish, NULL, NULL, NULL) : result;
}
