// What a contestant knows of the driver. It makes its input, times its work between `contest_start` and
// `contest_stop`, and returns a checksum.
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
