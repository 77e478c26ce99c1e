/* Brings a database of an earlier release up to this release's schema. */
#ifndef NVX_DB_MIGRATIONS_H
#define NVX_DB_MIGRATIONS_H

#include <sqlite3.h>

#if SQLITE_VERSION_NUMBER < 3037000
#error "nvx needs SQLite 3.37 or later"
#endif

enum { SCHEMA_VERSION = 2 };

/*
 * Runs the steps from a version, and sets the new one, in a single transaction. So after a kill or
 * a failure the database is wholly old or wholly new. Returns an SQLite result.
 */
int migrations_run(sqlite3 *database, int version);

#endif
