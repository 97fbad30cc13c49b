// The C++ contestants, each with its library's default hash function and allocator.
#include <absl/container/btree_set.h>
#include <absl/container/flat_hash_map.h>
#include <absl/container/flat_hash_set.h>
#include <hwy/contrib/sort/vqsort.h>

#include <array>
#include <boost/unordered/unordered_flat_map.hpp>
#include <boost/unordered/unordered_flat_set.hpp>
#include <cstring>
#include <deque>
#include <queue>
#include <string>
#include <vector>

#include "sizes.h"

namespace {

double random_real() { return contest_random() / 4096.0 - 500000; }

template <class Make> auto generated(size_t size, Make make) {
  std::vector<decltype(make())> elements;
  elements.reserve(size);
  for (size_t i = 0; i < size; i++) elements.push_back(make());
  return elements;
}

int64_t key_of(double number) { return int64_t(number); }
int64_t key_of(hwy::K32V32 pair) { return pair.key; }

// Highway chooses its instructions at the first call, which is not counted.
void warm_highway() {
  float few[300] = {1};
  hwy::VQSort(few, 300, hwy::SortAscending());
}

template <class Make> double vqsort(size_t length, Make make) {
  auto elements = generated(ELEMENTS, make);
  warm_highway();
  contest_start();
  for (size_t i = 0; i < elements.size(); i += length) hwy::VQSort(&elements[i], contest_size(length), hwy::SortAscending());
  contest_stop();
  uint64_t hash = 0;
  for (auto element : elements) hash = hash * 3 + uint64_t(key_of(element));
  return double(hash % MODULUS);
}

struct Board {
  uint8_t tiles[16];

  bool operator==(const Board &other) const { return !std::memcmp(tiles, other.tiles, 16); }

  std::pair<uint64_t, uint64_t> halves() const {
    uint64_t words[2];
    std::memcpy(words, tiles, 16);
    return {words[0], words[1]};
  }

  friend size_t hash_value(const Board &board) { return boost::hash_value(board.halves()); }
  template <class State> friend State AbslHashValue(State state, const Board &board) {
    return State::combine(std::move(state), board.halves());
  }
};

template <class Set> double search() {
  contest_start();
  Board board = {};
  for (int i = 0; i < 16; i++) board.tiles[i] = uint8_t(i);
  Set seen = {board};
  std::deque<Board> queue = {board};
  while (seen.size() < STATES) {
    board = queue.front();
    queue.pop_front();
    int gap = 0;
    while (board.tiles[gap]) gap++;
    for (int next : {gap - 4, gap + 4, gap % 4 ? gap - 1 : -1, gap % 4 < 3 ? gap + 1 : -1}) {
      if (next < 0 || next > 15) continue;
      board.tiles[gap] = board.tiles[next], board.tiles[next] = 0;
      if (seen.insert(board).second) queue.push_back(board);
      board.tiles[next] = board.tiles[gap], board.tiles[gap] = 0;
    }
  }
  contest_stop();
  return double(queue.size());
}

template <class Map> double words() {
  std::string text;
  text.reserve(13 * ELEMENTS);
  for (int i = 0; i < ELEMENTS; i++) {
    uint64_t word = contest_random() % VOCABULARY;
    word = (word >> contest_random() % 12) * 0x9e3779b97f4a7c15;
    for (uint64_t letter = 0; letter < 3 + word % 10; letter++) text += char('a' + (word >> (5 * letter + 4)) % 26);
    text += ' ';
  }
  contest_start();
  Map counts;
  for (size_t start = 0, end = 0; start < text.size(); start = ++end) {
    while (text[end] != ' ') end++;
    counts[std::string(text.data() + start, end - start)]++;
  }
  contest_stop();
  return double(counts.size());
}

template <class Map> double small_tables() {
  contest_start();
  size_t distinct = 0;
  for (int table = 0; table < ELEMENTS / 25; table++) {
    Map counts;
    for (int i = 0; i < 25; i++) counts[contest_random() % 40]++;
    distinct += counts.size();
  }
  contest_stop();
  return double(distinct);
}

template <class Map> double join() {
  auto key = [] { return uint64_t(contest_random() % (2 * JOINED)) * 0x9e3779b97f4a7c15; };
  std::vector<uint64_t> left = generated(JOINED, key), right = generated(JOINED, key);
  contest_start();
  Map table;
  table.reserve(JOINED);
  for (uint64_t key : left) table.insert_or_assign(key, key);
  uint64_t total = 0;
  for (uint64_t key : right)
    if (auto found = table.find(key); found != table.end()) total += found->second;
  contest_stop();
  return double(total % MODULUS);
}

}  // namespace

extern "C" {

double vqsort_floats() { return vqsort(ELEMENTS, [] { return float(random_real()); }); }
double vqsort_doubles() { return vqsort(ELEMENTS, random_real); }
double vqsort_integers() { return vqsort(ELEMENTS, contest_random); }
double vqsort_hundreds() { return vqsort(100, [] { return int(contest_random()); }); }
double vqsort_records_8() { return vqsort(ELEMENTS, [] { return hwy::K32V32{1, contest_random()}; }); }

double vqsort_median() {
  std::vector<double> samples = generated(ELEMENTS, random_real);
  warm_highway();
  contest_start();
  hwy::VQSelect(samples.data(), ELEMENTS, ELEMENTS / 2, hwy::SortAscending());
  contest_stop();
  return samples[ELEMENTS / 2];
}

double boost_search() { return search<boost::unordered_flat_set<Board>>(); }
double absl_search() { return search<absl::flat_hash_set<Board>>(); }
double boost_words() { return words<boost::unordered_flat_map<std::string, int>>(); }
double absl_words() { return words<absl::flat_hash_map<std::string, int>>(); }
double boost_small() { return small_tables<boost::unordered_flat_map<uint32_t, uint32_t>>(); }
double absl_small() { return small_tables<absl::flat_hash_map<uint32_t, uint32_t>>(); }
double boost_join() { return join<boost::unordered_flat_map<uint64_t, uint64_t>>(); }
double absl_join() { return join<absl::flat_hash_map<uint64_t, uint64_t>>(); }

double absl_schedule() {
  contest_start();
  absl::btree_set<uint64_t> events;
  while (events.size() < PENDING) events.insert(contest_random());
  uint64_t now = 0;
  for (int i = 0; i < ELEMENTS; i++) {
    events.insert(now + contest_random());
    now = *events.begin();
    events.erase(events.begin());
  }
  contest_stop();
  return double(now % MODULUS);
}

double std_paths() {
  struct Road {
    uint32_t to, length;
  };
  struct Visit {
    uint32_t distance, node;
    bool operator<(const Visit &other) const { return other.distance < distance; }
  };
  auto roads = generated(NODES * DEGREE, [] { return Road{contest_random() % NODES, contest_random() % 1000}; });
  contest_start();
  std::vector<uint32_t> distances(NODES, UINT32_MAX);
  std::priority_queue<Visit> waiting;
  waiting.push({distances[0] = 0, 0});
  uint64_t total = 0;
  while (!waiting.empty()) {
    Visit visit = waiting.top();
    waiting.pop();
    if (visit.distance > distances[visit.node]) continue;
    total += visit.distance;
    for (uint32_t i = 0; i < DEGREE; i++) {
      Road road = roads[visit.node * DEGREE + i];
      uint32_t distance = visit.distance + road.length;
      if (distance < distances[road.to]) waiting.push({distances[road.to] = distance, road.to});
    }
  }
  contest_stop();
  return double(total % MODULUS);
}

}
