/* Used by db/state.c: opens the SQLite file, and reopens it if it is replaced. */
#ifndef NVX_DB_CONNECTION_H
#define NVX_DB_CONNECTION_H

#include <sqlite3.h>
#include <stdbool.h>
#include <sys/types.h>

enum { CONNECTION_ERROR_SIZE = 512 };

struct connection {
    char *folder, *path; /* NULL in memory */
    double timeout_s;
    bool leave_damage;

    sqlite3 *database; /* NULL while there is none */
    unsigned openings;
    ino_t inode;
    bool damaged, replaced, timed_out;
    double waiting_since;
    char error[CONNECTION_ERROR_SIZE];
    bool error_reported; /* that error has been reported, and nothing written since */
};

/* Takes ownership of the string. */
void connection_init(struct connection *connection, char *folder);
void connection_free(struct connection *connection);

/* False once the file is known to be damaged, or another process has put a new one in its place. */
bool connection_is_current(const struct connection *connection);

/* Opens the database again if it is not current. No statement may be under way. */
bool connection_renew(struct connection *connection);

/* Whether an SQLite result is a success. A failure is saved and reported. */
bool connection_check(struct connection *connection, int result);
void connection_fail(struct connection *connection, const char *cause);

#endif
