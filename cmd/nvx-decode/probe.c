#include "probe.h"

#include "cli/error.h"
#include "cli/output.h"
#include "process/pipeline.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

static double measure_length(struct audio *audio, const struct audio_info *info)
{
    enum { BLOCK_SAMPLES = 1 << 14 };
    float samples[BLOCK_SAMPLES];
    double frames = 0;
    for (size_t count;
         (count = audio_read(audio, samples, BLOCK_SAMPLES / (size_t)info->channels));)
        frames += (double)count;
    return frames / info->rate;
}

/* It prints no errors, because nvx-demod reports the same ones later. */
static _Noreturn void run_child(struct audio_request request, const char *path, int out)
{
    dup2(open("/dev/null", O_WRONLY), STDERR_FILENO);
    request.path = path;
    request.live = false;
    struct audio_info info = {0};
    struct audio *audio = audio_open(&request, &info);
    /* Only a file with a start time can be joined, so only its length is worth a full reading. */
    if (!isnan(info.start) && isnan(info.length_s))
        info.length_s = measure_length(audio, &info);
    audio_close(audio);
    _exit(write_all(out, &info, sizeof info) ? EXIT_SUCCESS : EXIT_FAILURE);
}

/* audio_open ends its process when it refuses a file, so it runs in a child. */
bool probe(const struct audio_request *request, const char *path, struct audio_info *info)
{
    struct stat status;
    if (strcmp(path, "-") == 0 || stat(path, &status) != 0 || !S_ISREG(status.st_mode))
        return false;
    int ends[2];
    pipeline_pipe(ends);
    pid_t child = fork();
    if (child < 0)
        cli_fail("cannot start a process: %s", strerror(errno));
    if (child == 0)
        run_child(*request, path, ends[1]);
    close(ends[1]);
    struct audio_info found;
    bool opened = TEMP_FAILURE_RETRY(read(ends[0], &found, sizeof found)) == sizeof found;
    close(ends[0]);
    TEMP_FAILURE_RETRY(waitpid(child, NULL, 0));
    if (opened)
        *info = found;
    return opened;
}
