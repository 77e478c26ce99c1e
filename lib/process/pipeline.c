#include "process/pipeline.h"

#include "cli/error.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

enum { EXIT_CANNOT_RUN = 127, EXIT_BY_SIGNAL = 128 };

void pipeline_argument(struct pipeline *pipeline, const char *format, ...)
{
    struct stage *stage = &pipeline->stages[pipeline->count - 1];
    char *word;
    va_list arguments;
    va_start(arguments, format);
    int length = vasprintf(&word, format, arguments);
    va_end(arguments);
    stage->words = cli_allocated(reallocarray(stage->words, stage->word_count + 2, sizeof word));
    stage->words[stage->word_count++] = cli_allocated(length < 0 ? NULL : word);
    stage->words[stage->word_count] = NULL;
}

void pipeline_option(struct pipeline *pipeline, const char *name, const char *value)
{
    if (!value)
        return;
    pipeline_argument(pipeline, "--%s", name);
    pipeline_argument(pipeline, "%s", value);
}

static bool find_sibling(const char *program, char path[PATH_MAX])
{
    ssize_t length = readlink("/proc/self/exe", path, PATH_MAX);
    char *slash = length > 0 ? memrchr(path, '/', (size_t)length) : NULL;
    if (!slash)
        return false;
    int capacity = PATH_MAX - (int)(slash - path);
    return snprintf(slash, (size_t)capacity, "/%s", program) < capacity && access(path, X_OK) == 0;
}

void pipeline_add(struct pipeline *pipeline, const char *program)
{
    if (pipeline->count == PIPELINE_MAX_STAGES)
        abort();
    pipeline->stages[pipeline->count++] = (struct stage){0};
    char path[PATH_MAX];
    bool beside = strncmp(program, "nvx-", 4) == 0 && find_sibling(program, path);
    pipeline_argument(pipeline, "%s", beside ? path : program);
}

/* Whether a shell would find this file on PATH by its base name. */
static bool is_first_on_path(const char *program)
{
    struct stat wanted, found;
    if (stat(program, &wanted) != 0)
        return false;
    for (const char *at = getenv("PATH"); at && *at;) {
        int length = (int)strcspn(at, ":");
        char path[PATH_MAX];
        snprintf(path, sizeof path, "%.*s/%s", length, at, basename(program));
        if (access(path, X_OK) == 0 && stat(path, &found) == 0)
            return found.st_dev == wanted.st_dev && found.st_ino == wanted.st_ino;
        at += length + (at[length] == ':');
    }
    return false;
}

static void add_quoted(struct buffer *text, const char *word)
{
    static const char plain[] =
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789%+,-./:=@_";
    if (*word && !word[strspn(word, plain)]) {
        buffer_add_text(text, word);
        return;
    }
    buffer_add_text(text, "'");
    for (; *word; word++)
        if (*word == '\'')
            buffer_add_text(text, "'\\''");
        else
            buffer_add(text, word, 1);
    buffer_add_text(text, "'");
}

void pipeline_format(const struct pipeline *pipeline, struct buffer *text)
{
    for (size_t i = 0; i < pipeline->count; i++) {
        char *const *word = pipeline->stages[i].words;
        buffer_add_text(text, i ? " | " : "");
        add_quoted(text, is_first_on_path(*word) ? basename(*word) : *word);
        while (*++word) {
            buffer_add_text(text, " ");
            add_quoted(text, *word);
        }
    }
}

void pipeline_pipe(int ends[2])
{
    if (pipe2(ends, O_CLOEXEC) != 0)
        cli_fail("cannot make a pipe: %s", strerror(errno));
}

static _Noreturn void exec_stage(char *const *words, const int streams[3], pid_t parent)
{
    /* The child must not inherit the parent's SIGTERM handler or signal mask. */
    sigset_t none;
    sigemptyset(&none);
    signal(SIGTERM, SIG_DFL);
    sigprocmask(SIG_SETMASK, &none, NULL);
    prctl(PR_SET_PDEATHSIG, SIGTERM);
    if (getppid() != parent)
        _exit(EXIT_FAILURE);

    /* Duplicate first, because a stream may itself be descriptor 0, 1 or 2. */
    int copies[3];
    for (int fd = 0; fd < 3; fd++)
        copies[fd] = fcntl(streams[fd], F_DUPFD_CLOEXEC, 3);
    for (int fd = 0; fd < 3; fd++)
        dup2(copies[fd], fd);
    execvp(words[0], words);
    cli_note("cannot run %s: %s", words[0], strerror(errno));
    _exit(EXIT_CANNOT_RUN);
}

void pipeline_start(struct pipeline *pipeline, int in, int out, int errors)
{
    pid_t parent = getpid();
    for (size_t i = 0; i < pipeline->count; i++) {
        struct stage *stage = &pipeline->stages[i];
        int ends[2] = {-1, out};
        bool last = i + 1 == pipeline->count;
        if (!last)
            pipeline_pipe(ends);
        pid_t pid = fork();
        if (pid < 0)
            cli_fail("cannot start %s: %s", stage->words[0], strerror(errno));
        if (pipeline->process_groups) /* in parent and child, for either may run first */
            setpgid(pid, pid);
        if (pid == 0)
            exec_stage(stage->words, (int[]){in, ends[1], errors}, parent);
        stage->pid = pid;
        stage->status = 0;
        if (last && pipeline->keeps_last_pipe)
            pipeline->last_pipe = fcntl(in, F_DUPFD_CLOEXEC, 3);
        if (i > 0)
            close(in);
        if (!last)
            close(ends[1]);
        in = ends[0];
    }
}

static void collect(struct stage *stage, int options)
{
    if (stage->pid && TEMP_FAILURE_RETRY(waitpid(stage->pid, &stage->status, options)) != 0)
        stage->pid = 0;
}

size_t pipeline_reap(struct pipeline *pipeline)
{
    size_t running = 0;
    for (size_t i = 0; i < pipeline->count; i++) {
        collect(&pipeline->stages[i], WNOHANG);
        running += pipeline->stages[i].pid != 0;
    }
    return running;
}

bool pipeline_peek(struct stage *stage)
{
    siginfo_t end = {0};
    if (waitid(P_PID, (id_t)stage->pid, &end, WEXITED | WNOHANG | WNOWAIT) != 0 || !end.si_pid)
        return false;
    stage->status =
        end.si_code == CLD_EXITED ? W_EXITCODE(end.si_status, 0) : W_EXITCODE(0, end.si_status);
    return true;
}

void pipeline_signal_stage(const struct pipeline *pipeline, size_t stage, int signal_number)
{
    pid_t pid = pipeline->stages[stage].pid;
    if (pid)
        kill(pipeline->process_groups ? -pid : pid, signal_number);
}

void pipeline_signal(const struct pipeline *pipeline, int signal_number)
{
    for (size_t i = 0; i < pipeline->count; i++)
        pipeline_signal_stage(pipeline, i, signal_number);
}

int pipeline_wait(struct pipeline *pipeline, struct buffer *killed)
{
    int worst = 0;
    for (size_t i = 0; i < pipeline->count; i++) {
        struct stage *stage = &pipeline->stages[i];
        collect(stage, 0);
        int by = WIFSIGNALED(stage->status) ? WTERMSIG(stage->status) : 0;
        worst = MAX(worst, by ? EXIT_BY_SIGNAL + by : WEXITSTATUS(stage->status));
        if (by && killed)
            buffer_printf(killed, "%s%s died: %s", killed->length ? "; " : "",
                          basename(stage->words[0]), strsignal(by));
    }
    return worst;
}

void pipeline_free(struct pipeline *pipeline)
{
    pipeline_signal(pipeline, SIGKILL);
    pipeline_wait(pipeline, NULL);
    for (size_t i = 0; i < pipeline->count; i++) {
        for (size_t word = 0; word < pipeline->stages[i].word_count; word++)
            free(pipeline->stages[i].words[word]);
        free(pipeline->stages[i].words);
    }
    pipeline->count = 0;
}
