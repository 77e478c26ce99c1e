/* The stream of nvx-capture: a WAV header of fixed size, and then frames of floats. */
#ifndef NVX_AUDIO_CAPTURE_H
#define NVX_AUDIO_CAPTURE_H

#include "audio/audio.h"

enum { CAPTURE_HEADER_SIZE = 44 };

/* Writes to standard output until the input ends. A card that stalls fails the program. */
void capture_run(const struct audio_request *request);

/* The bytes in a frame, by the header. */
size_t capture_frame_size(const char *header);

#endif
