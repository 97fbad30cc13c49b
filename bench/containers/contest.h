// What the driver and the contestants know of each other. rust/src/contest.rs mirrors it.
#pragma once
#include <stddef.h>
#include <stdint.h>

// A contestant turns each key into an element of the kind that it is asked for.
struct Input {
  const uint64_t *keys;
  size_t size;
  // Distinct keys that are among `keys`, and as many that are not. With none, a map only inserts.
  const uint64_t *present;
  const uint64_t *absent;
  size_t probes;
};

#define SCRAMBLE 0x5555555555555555

extern "C" {
// Writes the text for a key, at most 63 bytes, and returns its length. Texts order as keys do.
size_t contest_text(uint64_t key, char *text);
// Memory that is allocated before this call does not count against the contestant.
void contest_baseline();
void contest_start();
// Ends the phase that `contest_start` began. Each contestant must then give the same checksum.
void contest_stop(const char *phase, size_t operations);
void contest_check(uint64_t checksum);
// Ends the process if it has nothing more to time, which saves freeing large containers.
void contest_done();
}
