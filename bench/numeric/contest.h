// What the driver and the contestants know of each other. A contestant makes its input, times its work
// between `contest_start` and `contest_stop`, frees all, and returns a checksum.
#pragma once
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif
// The same sequence for every contestant.
uint32_t contest_random(void);
// A size that the optimiser cannot see.
size_t contest_size(size_t size);
void contest_start(void);
void contest_stop(void);
#ifdef __cplusplus
}
#endif

#define ELEMENTS 1000000
#define SIDE 96
#define MATRICES 4096
#define REPEATS 20
