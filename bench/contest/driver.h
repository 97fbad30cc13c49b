// A benchmark lists its contests in a macro `CONTESTS(X, OR)`, as `X(ours, target, OR(peer) OR(peer))`.
#pragma once
#include <vector>

struct Contestant {
  const char *name;
  double (*run)();
};

// Ours comes first. With no target, the contest is there for comparison.
struct Contest {
  double target;
  std::vector<Contestant> contestants;
};

// Holds those whose names have `word`, and prints their ratios. False means that contestants disagree.
bool hold_contests(const std::vector<Contest> &contests, const char *word);

#define DECLARE_CONTESTANT(name) extern "C" double name();
#define DECLARE_CONTEST(name, target, peers) DECLARE_CONTESTANT(name) peers
#define DECLARE_CONTESTS(LIST) LIST(DECLARE_CONTEST, DECLARE_CONTESTANT)
#define ENTER_CONTESTANT(name) {#name, name},
#define ENTER_CONTEST(name, target, peers) {target, {ENTER_CONTESTANT(name) peers}},
#define ENTER_CONTESTS(LIST) {LIST(ENTER_CONTEST, ENTER_CONTESTANT)}
