/* Used by db/state.c: opens the SQLite file, and reopens it if it is replaced. */
#ifndef NVX_DB_CONNECTION_H
#define NVX_DB_CONNECTION_H

#include <sqlite3.h>
#include <stdbool.h>
#include <sys/types.h>

enum { CONNECTION_ERROR_SIZE = 512, CONNECTION_STATEMENTS = 32 };

struct connection {
    char *folder, *path, *log_path; /* NULL in memory */
    double timeout_s;
    bool leave_damage;

    sqlite3 *database; /* NULL while there is none */
    int watch;         /* see connection_watch; -1 while there is none */
    long long changes; /* the rows written up to the last connection_end_write */
    sqlite3_stmt *statements[CONNECTION_STATEMENTS]; /* prepared and not in use, or NULL */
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

/*
 * As sqlite3_prepare_v2 and sqlite3_finalize, but the latest statements are kept. To prepare one
 * takes longer than to run it.
 */
int connection_prepare(struct connection *connection, const char *text, sqlite3_stmt **statement);
int connection_release(struct connection *connection, sqlite3_stmt *statement);

/* Call when no transaction is open. If one has changed any row, wakes those that watch. */
void connection_end_write(struct connection *connection, bool committed);

/* Makes watch a descriptor that becomes readable at the next commit, if that is possible. */
void connection_watch(struct connection *connection);

/* Whether an SQLite result is a success. A failure is saved and reported. */
bool connection_check(struct connection *connection, int result);
void connection_fail(struct connection *connection, const char *cause);

#endif
