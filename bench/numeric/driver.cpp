// Lets the contestants take turns, checks that they agree, and prints our time and memory over the best peer's.
#include "contest.h"

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <cstring>
#include <malloc.h>
#include <vector>

#include "../containers/heap_meter.h"

#define CONTESTS(X, OR)                                                 \
  X(stencil_grid, 1.05, OR(stencil_hand))                               \
  X(stencil_view, 1.05, OR(stencil_hand))                               \
  X(matrices_moot, 1.05, OR(matrices_hand))                             \
  X(lambda_sort, 1.05, OR(lambda_std) OR(lambda_functor))               \
  X(soa_step, 1.05, OR(step_columns))                                   \
  X(soa_step_nested, 1.05, OR(step_columns))                            \
  X(soa_step_cached, 1.05, OR(step_columns_cached))                     \
  X(soa_push, 1.0, OR(derive_push))                                     \
  X(soa_sort, 1.0, OR(derive_sort))                                     \
  X(soa_retain, 1.0, OR(derive_retain))                                 \
  X(dynamic_one, 1.0, OR(variant_one) OR(enum_one))                     \
  X(dynamic_two, 1.0, OR(variant_two) OR(enum_two))                     \
  X(mixed_sum, 1.05, OR(poly_collection_sum))                           \
  X(vec_step, 0, OR(step_columns))                                      \
  X(virtual_one, 0, OR(dynamic_one))

#define DECLARE(name) extern "C" double name();
#define DECLARE_ALL(name, target, peers) DECLARE(name) peers
CONTESTS(DECLARE_ALL, DECLARE)

namespace {

using Clock = std::chrono::steady_clock;
constexpr int ROUNDS = 41;
// A slow contest gets fewer rounds.
constexpr std::chrono::seconds PATIENCE{3};

struct Contestant {
  const char *name;
  double (*run)();
  std::vector<double> times = {};
  long peak = 0;

  double median() {
    std::sort(times.begin(), times.end());
    return times[times.size() / 2];
  }
};

// With no target, it is there for comparison.
struct Contest {
  double target;
  std::vector<Contestant> contestants;
};

uint64_t random_state;
Clock::time_point started;
double elapsed_ms;

double take_turn(Contestant &contestant, bool meters_memory) {
  random_state = 1;
  heap_meter = {meters_memory, 0, 0};
  double checksum = contestant.run();
  heap_meter.is_on = false;
  if (meters_memory) contestant.peak = heap_meter.peak;
  else contestant.times.push_back(elapsed_ms);
  return checksum;
}

bool hold(Contest &contest) {
  Contestant &ours = contest.contestants[0];
  Clock::time_point end = Clock::now() + PATIENCE;
  for (int round = 0; round <= ROUNDS && (round <= 3 || Clock::now() < end); round++) {
    double expected = take_turn(ours, round == 0);
    for (size_t i = 1; i < contest.contestants.size(); i++) {
      double checksum = take_turn(contest.contestants[i], round == 0);
      if (std::abs(checksum - expected) <= 1e-6 * std::abs(expected)) continue;
      std::fprintf(stderr, "%s gives %g, but %s %g\n", ours.name, expected, contest.contestants[i].name, checksum);
      return false;
    }
  }
  Contestant &peer = *std::min_element(contest.contestants.begin() + 1, contest.contestants.end(),
                                       [](Contestant &a, Contestant &b) { return a.median() < b.median(); });
  double ratio = ours.median() / peer.median();
  std::printf("%-16s %8.2f  %-20s %8.2f %6.2f %7.2f%s\n", ours.name, ours.median(), peer.name, peer.median(), ratio,
              double(ours.peak) / double(peer.peak), contest.target && ratio > contest.target ? "  missed" : "");
  return true;
}

}  // namespace

uint32_t contest_random() {
  random_state = random_state * 6364136223846793005 + 1442695040888963407;
  return uint32_t(random_state >> 32);
}

size_t contest_size(size_t size) { return size; }
void contest_start() { started = Clock::now(); }
void contest_stop() { elapsed_ms = std::chrono::duration<double, std::milli>(Clock::now() - started).count(); }

int main(int count, char **words) {
  // Left to itself, glibc moves this threshold, so that one turn would change how the next allocates.
  mallopt(M_MMAP_THRESHOLD, 128 * 1024);
#define ENTER(name) {#name, name},
#define ENTER_ALL(name, target, peers) {target, {ENTER(name) peers}},
  std::vector<Contest> contests = {CONTESTS(ENTER_ALL, ENTER)};
  std::printf("%-16s %8s  %-20s %8s %6s %7s\n", "contest", "ms", "fastest peer", "ms", "time", "memory");
  for (Contest &contest : contests)
    if ((count < 2 || std::strstr(contest.contestants[0].name, words[1])) && !hold(contest)) return 1;
}
