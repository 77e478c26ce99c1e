/* FLAC, Ogg, MP3 and the other formats that libsndfile reads, from a file or a pipe. */
#ifndef NVX_AUDIO_SOUNDFILE_H
#define NVX_AUDIO_SOUNDFILE_H

#include "audio/audio.h"
#include "audio/byte_stream.h"

struct soundfile;

/*
 * Fills in rate, channels and length_s. Fails the program if the format is unknown. blank_size_at
 * comes from wav_open.
 */
struct soundfile *soundfile_open(struct byte_stream *stream, int64_t blank_size_at,
                                 struct audio_info *info);
void soundfile_close(struct soundfile *file);

/* As audio_read, but the samples may not be finite. */
size_t soundfile_read(struct soundfile *file, float *frames, size_t most);

#endif
