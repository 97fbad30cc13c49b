// Runs the contestants in turn on the same inputs, checks that they agree, and prints ratios.
// Each turn has a process of its own, so that nobody inherits another's heap.
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include <chrono>
#include <cmath>
#include <cstdio>
#include <cstring>
#include <map>
#include <tuple>

#include "../contest/heap_meter.h"
#include "inputs.h"

using Run = void(const char *work, const char *kind, const Input *input);
extern "C" Run run_moot, run_rust, run_boost, run_absl, run_vqsort;

namespace {

struct Contestant {
  const char *name;
  Run *run;
};

struct Contest {
  std::string work, order, kind;
  size_t size;
};

// What a turn's process hands back, in memory that it shares with the driver.
struct Turn {
  struct Phase {
    const char *name;
    double nanoseconds;
  } phases[2048];
  size_t phase_count;
  uint64_t checksum;
  long peak_bytes;
};

struct Score {
  std::map<std::string, std::vector<double>> nanoseconds;
  long peak_bytes = 0;
};

struct Row {
  std::string name;
  double time_ratio, memory_ratio;
};

Turn *turn;
bool writes_paths, measures_memory, is_last_repeat;
double started, started_running;

double now() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

// Leaves out the time that other processes take, but is too slow to read inside a short phase.
double time_running() {
  timespec time;
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
  return double(time.tv_sec) + double(time.tv_nsec) * 1e-9;
}

double median(std::vector<double> values) {
  std::sort(values.begin(), values.end());
  return (values[(values.size() - 1) / 2] + values[values.size() / 2]) / 2;
}

std::string size_name(size_t size) {
  if (size < 1000) return std::to_string(size);
  return size < 1000000 ? std::to_string(size / 1000) + "K" : std::to_string(size / 1000000) + "M";
}

std::vector<Contest> all_contests() {
  const std::vector<const char *> every_order = {"random", "sorted", "reversed", "few"};
  const std::vector<std::pair<std::string, std::vector<const char *>>> works = {
      {"vec", {"random"}},    {"deque", {"random"}},
      {"heap", {"random"}},   {"search", {"sorted"}},
      {"sort", every_order},  {"stable_sort", every_order},
      {"sort_by", {"random", "few"}},
      {"tree", every_order},  {"hash", {"random", "dense", "few"}}};
  std::vector<Contest> contests;
  for (const auto &[work, orders] : works)
    for (std::string order : orders)
      for (std::string kind : {"4B", "8B", "16B", "64B", "string", "path"})
        for (size_t size : {100, 10000, 1000000}) {
          bool suits_paths = order == "random" && (work == "sort" || work == "tree" || work == "hash");
          if ((kind == "path" && !suits_paths) || (kind == "string" && work == "sort_by")) continue;
          if (order != "dense" || kind == "8B") contests.push_back({work, order, kind, size});
        }
  return contests;
}

std::vector<Contestant> contestants_of(const Contest &contest) {
  std::vector<Contestant> all = {{"moot", run_moot}};
  all.push_back({contest.work == "hash" ? "hashbrown" : "rust", run_rust});
  if (contest.work == "hash") all.push_back({"boost", run_boost});
  if (contest.work == "hash" || contest.work == "tree") all.push_back({"absl", run_absl});
  // Equal integers cannot be told apart, so for them vqsort is stable.
  bool is_integer = contest.kind == "4B" || contest.kind == "8B";
  if (contest.work == "sort" ? is_integer || contest.kind == "16B" : contest.work == "stable_sort" && is_integer)
    all.push_back({"vqsort", run_vqsort});
  return all;
}

// Lookups, removals and pops in a large container are a sample of its keys.
size_t probes_of(const Contest &contest) {
  bool is_map = contest.work == "hash" || contest.work == "tree";
  bool probes = is_map ? contest.order == "random" || contest.order == "dense"
                       : contest.work == "heap" || contest.work == "search";
  return probes ? std::min<size_t>(contest.size, contest.work == "hash" ? 1000000 : 200000) : 0;
}

// Small inputs repeat with fresh keys, or the processor would learn their branches by heart.
const std::vector<Keys> &keys_of(const Contest &contest) {
  static std::map<std::tuple<std::string, size_t, size_t>, std::vector<Keys>> made;
  std::vector<Keys> &repeats = made[{contest.order, contest.size, probes_of(contest)}];
  while (repeats.size() < (contest.size < 1000 ? 400 : contest.size < 1000000 ? 12 : 1))
    repeats.emplace_back(contest.order, contest.size, probes_of(contest), repeats.size());
  return repeats;
}

// In a virtual machine the first use of a page costs far more than a later one. This pays for it,
// so that the contestant who goes first does not.
void warm_memory(size_t bytes) {
  int flags = MAP_PRIVATE | MAP_ANONYMOUS | MAP_POPULATE;
  munmap(mmap(nullptr, bytes, PROT_READ | PROT_WRITE, flags, -1, 0), bytes);
}

void take_turn(const Contest &contest, const Contestant &who, const std::vector<Keys> &repeats) {
  *turn = {};
  fflush(stdout);
  pid_t child = fork();
  if (child == 0) {
    for (const Keys &keys : repeats) {
      Input input = keys.input();
      is_last_repeat = &keys == &repeats.back();
      who.run(contest.work.c_str(), contest.kind.c_str(), &input);
    }
    _exit(0);
  }
  int status;
  if (child < 0 || waitpid(child, &status, 0) < 0 || status != 0) {
    fprintf(stderr, "%s did not finish %s\n", who.name, contest.work.c_str());
    exit(1);
  }
}

// Plays rounds until `seconds` are spent. The first round also meters memory, which costs a little
// time, so its times do not count.
std::vector<Score> play(const Contest &contest, const std::vector<Contestant> &contestants,
                        double seconds, std::vector<std::string> &phases) {
  const std::vector<Keys> &repeats = keys_of(contest);
  warm_memory(contest.size * (contest.kind == "4B" || contest.kind == "8B" ? 32 : 192));
  writes_paths = contest.kind == "path";
  std::vector<Score> scores(contestants.size());
  uint64_t checksum = 0;
  double deadline = now() + seconds;
  for (size_t round = 0; round < 4 || (now() < deadline && round < 40); round++) {
    measures_memory = round == 0;
    for (size_t i = 0; i < contestants.size(); i++) {
      size_t who = (i + round) % contestants.size();
      take_turn(contest, contestants[who], repeats);
      if (round + i == 0) checksum = turn->checksum;
      if (turn->checksum != checksum) {
        fprintf(stderr, "%s and moot disagree on %s\n", contestants[who].name, contest.work.c_str());
        exit(1);
      }
      if (round == 0) scores[who].peak_bytes = turn->peak_bytes;
      if (round == 1) scores[who].nanoseconds.clear();
      for (size_t p = 0; p < turn->phase_count; p++) {
        const Turn::Phase &phase = turn->phases[p];
        scores[who].nanoseconds[phase.name].push_back(phase.nanoseconds);
        if (!std::count(phases.begin(), phases.end(), phase.name)) phases.push_back(phase.name);
      }
    }
  }
  return scores;
}

// Prints a row for each phase.
void report(const Contest &contest, double seconds, std::vector<Row> &rows) {
  std::vector<Contestant> contestants = contestants_of(contest);
  std::vector<std::string> phases;
  std::vector<Score> scores = play(contest, contestants, seconds, phases);
  for (const std::string &phase : phases) {
    auto time = [&](size_t who) { return median(scores[who].nanoseconds[phase]); };
    // The machine's speed drifts, so each time is compared with the peer's in the same round.
    auto ratio = [&](size_t who) {
      std::vector<double> ratios = scores[0].nanoseconds[phase];
      for (size_t i = 0; i < ratios.size(); i++) ratios[i] /= scores[who].nanoseconds[phase][i];
      return median(ratios);
    };
    size_t fastest = 1;
    for (size_t who = 2; who < contestants.size(); who++)
      if (ratio(who) > ratio(fastest)) fastest = who;
    char name[64];
    snprintf(name, sizeof name, "%-18s %-8s %-7s %3s", (contest.work + " " + phase).c_str(),
             contest.order.c_str(), contest.kind.c_str(), size_name(contest.size).c_str());
    rows.push_back({name, ratio(fastest),
                    double(scores[0].peak_bytes) / double(scores[fastest].peak_bytes)});
    printf("%s %6.2f %6.2f ", name, rows.back().time_ratio, rows.back().memory_ratio);
    for (size_t who = 0; who < contestants.size(); who++)
      printf(" %s %.2f", contestants[who].name, time(who));
    puts("");
  }
}

void summarise(const std::vector<Row> &rows) {
  double logarithms = 0;
  for (const Row &row : rows) logarithms += std::log(row.time_ratio);
  printf("\n%zu rows, geometric mean of the time ratios %.2f (target 0.80)\n", rows.size(),
         std::exp(logarithms / double(rows.size())));
  for (const Row &row : rows)
    if (row.time_ratio > 1.25) printf("time above 1.25:   %s %6.2f\n", row.name.c_str(), row.time_ratio);
  for (const Row &row : rows)
    if (row.memory_ratio > 1.1)
      printf("memory above 1.10: %s %6.2f\n", row.name.c_str(), row.memory_ratio);
}

}  // namespace

size_t contest_text(uint64_t key, char *text) { return write_text(key, writes_paths, text); }
void contest_baseline() { heap_meter = {measures_memory, 0, 0}; }
void contest_check(uint64_t checksum) { turn->checksum = turn->checksum * 1000003 + checksum; }

void contest_start() {
  started_running = time_running();
  started = now();
}

void contest_stop(const char *phase, size_t operations) {
  double seconds = now() - started;
  seconds = std::min(seconds, time_running() - started_running);
  turn->phases[turn->phase_count++] = {phase, seconds * 1e9 / double(operations)};
  turn->peak_bytes = heap_meter.peak;
}

void contest_done() {
  if (is_last_repeat) _exit(0);
}

int main(int count, char **arguments) {
  std::vector<std::string> words(arguments + 1, arguments + count);
  turn = (Turn *)mmap(nullptr, sizeof *turn, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);

  std::vector<Contest> contests;
  for (const Contest &contest : all_contests())
    if (std::all_of(words.begin(), words.end(), [&](const std::string &word) {
          return word == contest.work || word == contest.order || word == contest.kind ||
                 word == size_name(contest.size);
        }))
      contests.push_back(contest);
  if (contests.empty()) {
    fputs("no contest matches; name a work, an order, a kind or a size, such as `hash 1M`\n", stderr);
    return 2;
  }
  printf("%-18s %-8s %-7s %3s %6s %6s  %s\n", "work", "order", "kind", "n", "time", "memory",
         "nanoseconds per operation");
  std::vector<Row> rows;
  for (const Contest &contest : contests) report(contest, contest.size < 1000000 ? 0.3 : 1.0, rows);
  summarise(rows);
}
