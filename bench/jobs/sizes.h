// The sizes of the jobs. rust/src/contest.rs has them too.
#pragma once
#include "../contest/turns.h"

#define ELEMENTS 1000000
#define PARALLEL_ELEMENTS 4000000
#define STATES 1000000
#define PENDING 50000
#define NODES 200000
#define DEGREE 5
#define VOCABULARY 60000
#define JOINED 4000000
// Small enough that checksums compare exactly.
#define MODULUS 100003
