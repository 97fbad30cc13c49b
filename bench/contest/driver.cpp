// Lets the contestants take turns, checks that they agree, and prints our time and memory over the best peer's.
// Each turn has a process of its own, so that nobody inherits another's heap or threads.
#include "driver.h"

#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <cstring>

#include "heap_meter.h"
#include "turns.h"

namespace {

using Clock = std::chrono::steady_clock;

constexpr int ROUNDS = 41;
// A slow contest gets fewer rounds.
constexpr std::chrono::seconds PATIENCE{3};

// What a turn's process hands back, in memory that it shares with the driver.
struct Turn {
  double checksum;
  double milliseconds;
  long peak_bytes;
};

struct Score {
  const char *name;
  std::vector<double> times = {};
  long peak_bytes = 0;
};

double median(std::vector<double> values) {
  std::sort(values.begin(), values.end());
  return values[values.size() / 2];
}

Turn *turn;
uint64_t random_state = 1;
Clock::time_point started;

bool take_turn(const Contestant &contestant, Score &score, bool meters_memory) {
  std::fflush(stdout);
  pid_t child = fork();
  if (child == 0) {
    heap_meter = {meters_memory, 0, 0};
    turn->checksum = contestant.run();
    turn->peak_bytes = heap_meter.peak;
    _exit(0);
  }
  int status;
  if (child < 0 || waitpid(child, &status, 0) < 0 || status != 0) return false;
  if (meters_memory) score.peak_bytes = turn->peak_bytes;
  else score.times.push_back(turn->milliseconds);
  return true;
}

// Gives our time over the fastest peer's, or zero after a failure. The first round only meters memory.
double hold(const Contest &contest) {
  std::vector<Score> scores;
  for (const Contestant &contestant : contest.contestants) scores.push_back({contestant.name});
  double expected = 0;
  Clock::time_point end = Clock::now() + PATIENCE;
  for (int round = 0; round <= ROUNDS && (round <= 9 || Clock::now() < end); round++) {
    for (size_t step = 0; step < scores.size(); step++) {
      // A turn finds the memory as the one before left it, so the order changes with each round.
      size_t i = round % 2 ? scores.size() - 1 - step : step;
      bool has_finished = take_turn(contest.contestants[i], scores[i], round == 0);
      if (round == 0 && i == 0) expected = turn->checksum;
      if (has_finished && std::abs(turn->checksum - expected) <= 1e-6 * std::abs(expected)) continue;
      std::fprintf(stderr, "%s fails, or disagrees with %s\n", scores[i].name, scores[0].name);
      return 0;
    }
  }
  // The machine's speed drifts, so times are compared within each round.
  const Score &ours = scores[0], *peer = nullptr;
  double ratio = 0;
  for (size_t i = 1; i < scores.size(); i++) {
    std::vector<double> ratios = ours.times;
    for (size_t round = 0; round < ratios.size(); round++) ratios[round] /= scores[i].times[round];
    if (median(ratios) > ratio) ratio = median(ratios), peer = &scores[i];
  }
  std::printf("%-22s %8.2f  %-24s %8.2f %6.2f %7.2f%s\n", ours.name, median(ours.times), peer->name, median(peer->times),
              ratio, double(ours.peak_bytes) / double(peer->peak_bytes),
              contest.target && ratio > contest.target ? "  missed" : "");
  return ratio;
}

}  // namespace

uint32_t contest_random() {
  random_state = random_state * 6364136223846793005 + 1442695040888963407;
  return uint32_t(random_state >> 32);
}

size_t contest_size(size_t size) { return size; }
void contest_start() { started = Clock::now(); }
void contest_stop() { turn->milliseconds = std::chrono::duration<double, std::milli>(Clock::now() - started).count(); }

bool hold_contests(const std::vector<Contest> &contests, const char *word) {
  turn = (Turn *)mmap(nullptr, sizeof *turn, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  std::printf("%-22s %8s  %-24s %8s %6s %7s\n", "contest", "ms", "fastest peer", "ms", "time", "memory");
  double logarithms = 0, counted = 0;
  for (const Contest &contest : contests) {
    if (!std::strstr(contest.contestants[0].name, word)) continue;
    double ratio = hold(contest);
    if (ratio == 0) return false;
    if (contest.target) logarithms += std::log(ratio), counted++;
  }
  if (counted) std::printf("geometric mean of the times that have a target: %.2f\n\n", std::exp(logarithms / counted));
  return true;
}
