// The sizes that all contestants use.
#pragma once
#include "../contest/turns.h"

#define ELEMENTS 1000000
#define SIDE 96
#define MATRICES 4096
#define REPEATS 20
