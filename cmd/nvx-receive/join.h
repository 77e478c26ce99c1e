/* nvx-receive --join: merges several streams of lines into one. */
#ifndef NVX_RECEIVE_JOIN_H
#define NVX_RECEIVE_JOIN_H

/* Copies whole lines to standard output as they come, until every file has ended. */
void join_lines(int count, char *const *paths);

#endif
