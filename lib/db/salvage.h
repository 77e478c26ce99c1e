/* Saves what can still be read of a damaged database. */
#ifndef NVX_DB_SALVAGE_H
#define NVX_DB_SALVAGE_H

#include <sqlite3.h>

/*
 * Copies tables and rows into a new database, and leaves the damaged one as it is. Tables whose
 * names begin with cache_ are not copied.
 */
void salvage_copy(const char *damaged_path, sqlite3 *fresh);

#endif
