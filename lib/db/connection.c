#include "db/connection.h"

#include "base/buffer.h"
#include "cli/clock.h"
#include "cli/error.h"
#include "db/folder.h"
#include "db/migrations.h"
#include "db/salvage.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/inotify.h>
#include <sys/stat.h>
#include <unistd.h>

static const double TIMEOUT_S = 5, SHORT_TIMEOUT_S = 0.02, QUEUE_TIMEOUT_S = 10;

void connection_init(struct connection *connection, char *folder)
{
    *connection = (struct connection){
        .folder = folder,
        .path = folder ? folder_file(folder, FOLDER_DATABASE) : NULL,
        .log_path = folder ? folder_file(folder, FOLDER_DATABASE "-wal") : NULL,
        .timeout_s = TIMEOUT_S,
        .watch = -1,
    };
}

static ino_t inode_now(const struct connection *connection)
{
    struct stat facts;
    return connection->path && stat(connection->path, &facts) == 0 ? facts.st_ino : 0;
}

bool connection_is_current(const struct connection *connection)
{
    return connection->database && !connection->damaged &&
           inode_now(connection) == connection->inode;
}

static void disconnect(struct connection *connection)
{
    /* A checkpoint would write to a damaged file, or empty the log of the file that replaced it. */
    if (connection->database && !connection_is_current(connection))
        sqlite3_db_config(connection->database, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, NULL);
    for (size_t i = 0; i < CONNECTION_STATEMENTS; i++) {
        sqlite3_finalize(connection->statements[i]);
        connection->statements[i] = NULL;
    }
    sqlite3_close(connection->database);
    connection->database = NULL;
    connection->changes = 0;
    if (connection->watch >= 0)
        close(connection->watch);
    connection->watch = -1;
}

void connection_free(struct connection *connection)
{
    disconnect(connection);
    free(connection->folder);
    free(connection->path);
    free(connection->log_path);
}

int connection_prepare(struct connection *connection, const char *text, sqlite3_stmt **statement)
{
    for (size_t i = 0; i < CONNECTION_STATEMENTS; i++) {
        *statement = connection->statements[i];
        if (*statement && strcmp(sqlite3_sql(*statement), text) == 0) {
            connection->statements[i] = NULL;
            return SQLITE_OK;
        }
    }
    return sqlite3_prepare_v2(connection->database, text, -1, statement, NULL);
}

int connection_release(struct connection *connection, sqlite3_stmt *statement)
{
    if (!statement)
        return SQLITE_OK;
    int result = sqlite3_reset(statement);
    sqlite3_clear_bindings(statement);
    /* It goes first, and the others move up as far as the first gap. The oldest may drop out. */
    sqlite3_stmt *moved = statement;
    for (size_t i = 0; i < CONNECTION_STATEMENTS && moved; i++) {
        sqlite3_stmt *next = connection->statements[i];
        connection->statements[i] = moved;
        moved = next;
    }
    sqlite3_finalize(moved);
    return result;
}

/*
 * SQLite writes to its log before others can see the commit, so the log's modification comes too
 * early. Closing the log is the signal. SQLite holds no lock on that file, so none is lost.
 */
void connection_end_write(struct connection *connection, bool committed)
{
    long long changes = connection->database ? sqlite3_total_changes64(connection->database) : 0;
    int log = committed && connection->log_path && changes != connection->changes
                  ? open(connection->log_path, O_WRONLY | O_CLOEXEC)
                  : -1;
    if (log >= 0)
        close(log);
    connection->changes = changes;
}

void connection_watch(struct connection *connection)
{
    char events[4096];
    if (connection->watch >= 0) {
        while (read(connection->watch, events, sizeof events) > 0)
            continue;
    } else if (connection->database && connection->log_path) {
        int watch = inotify_init1(IN_NONBLOCK | IN_CLOEXEC);
        if (inotify_add_watch(watch, connection->log_path, IN_CLOSE_WRITE) >= 0)
            connection->watch = watch;
        else if (watch >= 0)
            close(watch);
    }
}

void connection_fail(struct connection *connection, const char *cause)
{
    char error[CONNECTION_ERROR_SIZE];
    snprintf(error, sizeof error, "%s: %s", connection->path ? connection->path : "state", cause);
    if (!connection->error_reported || strcmp(error, connection->error) != 0)
        cli_error("%s", error);
    memcpy(connection->error, error, sizeof error);
    connection->error_reported = true;
}

bool connection_check(struct connection *connection, int result)
{
    if (result == SQLITE_OK || result == SQLITE_ROW || result == SQLITE_DONE)
        return true;
    bool damage = result == SQLITE_CORRUPT || result == SQLITE_NOTADB;
    int cause = result == SQLITE_IOERR || result == SQLITE_CANTOPEN
                    ? sqlite3_system_errno(connection->database)
                    : 0;
    char cause_text[256];
    snprintf(cause_text, sizeof cause_text, "%s%s%s%s", damage ? "damaged: " : "",
             sqlite3_errmsg(connection->database), cause ? ": " : "", cause ? strerror(cause) : "");
    connection->damaged |= damage;
    connection->timed_out |= result == SQLITE_BUSY;
    connection_fail(connection, cause_text);
    return false;
}

/* On a slow disk many writers wait for their turn. That is no fault while the log still grows. */
static bool others_get_through(const struct connection *connection)
{
    struct stat log;
    return stat(connection->log_path, &log) == 0 &&
           fabs(clock_utc() - (double)log.st_mtim.tv_sec - (double)log.st_mtim.tv_nsec * 1e-9) <
               connection->timeout_s;
}

/* SQLite's own handler backs off to 100 ms, and so can starve beside a busy writer. */
static int wait_for_writer(void *context, int tries)
{
    struct connection *connection = context;
    if (tries == 0)
        connection->waiting_since = clock_monotonic();
    usleep(tries < 500 ? 500 : 5000);
    double waited_s = clock_monotonic() - connection->waiting_since;
    if (connection->timed_out)
        return waited_s < SHORT_TIMEOUT_S;
    return waited_s < connection->timeout_s ||
           (waited_s < QUEUE_TIMEOUT_S && others_get_through(connection));
}

static bool run(struct connection *connection, const char *text)
{
    return connection_check(connection, sqlite3_exec(connection->database, text, NULL, NULL, NULL));
}

static bool read_version(struct connection *connection, int *version)
{
    sqlite3_stmt *row = NULL;
    bool read =
        connection_check(connection, sqlite3_prepare_v2(connection->database, "PRAGMA user_version",
                                                        -1, &row, NULL)) &&
        connection_check(connection, sqlite3_step(row));
    *version = sqlite3_column_int(row, 0);
    sqlite3_finalize(row);
    if (!read || *version <= SCHEMA_VERSION)
        return read;
    char cause_text[128];
    snprintf(cause_text, sizeof cause_text,
             "made by a newer release of nvx: its schema is version %d, and this one knows %d",
             *version, SCHEMA_VERSION);
    connection_fail(connection, cause_text);
    return false;
}

/*
 * The migrations so far only add tables. So a database that cannot be written now, on a full disk
 * or a read-only medium, stays usable at its old version, and is migrated at a later opening.
 */
static bool migrate(struct connection *connection, int version)
{
    int result = migrations_run(connection->database, version);
    bool usable = result == SQLITE_READONLY || result == SQLITE_FULL || result == SQLITE_IOERR ||
                  result == SQLITE_BUSY || connection_check(connection, result);
    connection->timed_out |= result == SQLITE_BUSY;
    if (result != SQLITE_OK)
        sqlite3_exec(connection->database, "ROLLBACK", NULL, NULL, NULL);
    return usable;
}

static bool set_up(struct connection *connection)
{
    int version;
    sqlite3_busy_handler(connection->database, wait_for_writer, connection);
    /* With the log's files left in place, a full disk or a read-only user can still read. */
    sqlite3_file_control(connection->database, "main", SQLITE_FCNTL_PERSIST_WAL, &(int){1});
    if (!read_version(connection, &version))
        return false;
    return run(connection, "PRAGMA journal_mode = WAL; PRAGMA journal_size_limit = 4194304;"
                           "PRAGMA synchronous = NORMAL; PRAGMA temp_store = MEMORY;"
                           "PRAGMA cell_size_check = ON") &&
           (version == SCHEMA_VERSION || migrate(connection, version)) &&
           run(connection, "PRAGMA synchronous = FULL");
}

/* A backup has no log beside it, and SQLite cannot create one on a read-only medium. */
static bool is_read_only_copy(const struct connection *connection)
{
    return connection->folder && access(connection->folder, W_OK) != 0 &&
           access(connection->log_path, F_OK) != 0 && access(connection->path, F_OK) == 0;
}

/* No connection is shared between threads. */
static int open_file(struct connection *connection)
{
    if (!is_read_only_copy(connection))
        return sqlite3_open_v2(
            connection->path ? connection->path : ":memory:", &connection->database,
            SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE | SQLITE_OPEN_NOMUTEX, NULL);
    struct buffer uri = {0};
    buffer_add_text(&uri, "file:");
    for (const char *at = connection->path; *at; at++)
        buffer_printf(&uri, "%%%02X", (unsigned char)*at);
    buffer_add_text(&uri, "?immutable=1");
    int result =
        sqlite3_open_v2(cli_allocated(uri.failed ? NULL : uri.bytes), &connection->database,
                        SQLITE_OPEN_READONLY | SQLITE_OPEN_URI | SQLITE_OPEN_NOMUTEX, NULL);
    buffer_free(&uri);
    return result;
}

static bool connect_once(struct connection *connection)
{
    connection->damaged = false;
    int result = open_file(connection);
    ino_t inode = inode_now(connection);
    connection->replaced |= connection->inode && inode != connection->inode;
    connection->inode = inode;
    connection->openings++;
    if (connection_check(connection, result) && set_up(connection))
        return true;
    disconnect(connection);
    return false;
}

static bool replace_damaged(struct connection *connection)
{
    if (connection->leave_damage)
        return false;
    char *kept = folder_rename_damaged(connection->path);
    if (!kept) {
        connection_fail(connection, "damaged, and it cannot be renamed");
        return false;
    }
    cli_error("the damaged database is kept as %s; its readable rows are copied into a new one",
              kept);
    bool connected = connect_once(connection);
    if (connected)
        salvage_copy(kept, connection->database);
    free(kept);
    return connected;
}

bool connection_renew(struct connection *connection)
{
    if (connection_is_current(connection))
        return true;
    disconnect(connection);
    if (!connection->folder)
        return connect_once(connection);

    /* Whoever creates the database holds this lock through several waits for the disk. */
    int lock = folder_lock(connection->folder, connection->timed_out ? SHORT_TIMEOUT_S : TIMEOUT_S);
    if (lock < 0) {
        connection->timed_out |= errno == EBUSY;
        connection_fail(connection, strerror(errno));
        return false;
    }
    /* Another process may have met the same damage, and dealt with it. */
    bool still_damaged = connection->damaged && inode_now(connection) == connection->inode;
    bool connected = !still_damaged && connect_once(connection);
    if (!connected && connection->damaged)
        connected = replace_damaged(connection);
    close(lock);
    return connected;
}
