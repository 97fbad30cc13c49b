// The C++ contestants, each with its library's default hash function and allocator.
#include <absl/container/btree_map.h>
#include <absl/container/flat_hash_map.h>
#include <boost/unordered/unordered_flat_map.hpp>
#include <hwy/contrib/sort/vqsort.h>

#include <string>
#include <string_view>
#include <vector>

#include "contest.h"

namespace {

template <size_t words> struct Record {
  uint64_t key;
  uint64_t payload[words];

  bool operator<(const Record &other) const { return key < other.key; }
  bool operator==(const Record &other) const { return key == other.key; }
  friend size_t hash_value(const Record &record) { return boost::hash<uint64_t>()(record.key); }
  template <class State> friend State AbslHashValue(State state, const Record &record) {
    return State::combine(std::move(state), record.key);
  }
};

void push_element(std::vector<uint32_t> &elements, uint64_t key) { elements.push_back(uint32_t(key >> 32)); }
void push_element(std::vector<uint64_t> &elements, uint64_t key) { elements.push_back(key); }
void push_element(std::vector<hwy::K64V64> &elements, uint64_t key) { elements.push_back({1, key}); }
template <size_t words> void push_element(std::vector<Record<words>> &elements, uint64_t key) {
  elements.push_back({key, {1}});
}
void push_element(std::vector<std::string> &elements, uint64_t key) {
  char text[64];
  elements.emplace_back(text, contest_text(key, text));
}

template <class Element> std::vector<Element> stage(const uint64_t *keys, size_t size) {
  std::vector<Element> elements;
  elements.reserve(size);
  for (size_t i = 0; i < size; i++) push_element(elements, keys[i]);
  return elements;
}

template <class Map, class Keys>
__attribute__((noinline)) void time_lookups(const Map &map, const Keys &keys, const char *phase) {
  uint64_t total = 0;
  contest_start();
  for (const auto &key : keys) {
    auto found = map.find(key);
    if (found != map.end()) total += found->second;
  }
  contest_check(total);
  contest_stop(phase, keys.size());
}

template <class Map> __attribute__((noinline)) void time_map(const Input &input) {
  using Key = typename Map::key_type;
  auto present = stage<Key>(input.present, input.probes);
  auto absent = stage<Key>(input.absent, input.probes);
  auto staged = stage<Key>(input.keys, input.size);
  contest_baseline();
  Map map;
  uint64_t serial = 0;
  contest_start();
  for (auto &key : staged) map.insert_or_assign(std::move(key), serial++);
  contest_stop("insert", input.size);
  contest_check(map.size());
  if (input.probes) {
    time_lookups(map, present, "hit");
    time_lookups(map, absent, "miss");
    uint64_t total = 0;
    contest_start();
    for (const auto &entry : map) total += entry.second;
    contest_check(total);
    contest_stop("iterate", input.size);
    contest_start();
    for (const auto &key : present) map.erase(key);
    contest_stop("erase", input.probes);
    contest_check(map.size());
  }
  contest_done();
}

template <template <class...> class Map> void time_kind(std::string_view kind, const Input &input) {
  if (kind == "4B") time_map<Map<uint32_t, uint64_t>>(input);
  else if (kind == "8B") time_map<Map<uint64_t, uint64_t>>(input);
  else if (kind == "16B") time_map<Map<Record<1>, uint64_t>>(input);
  else if (kind == "64B") time_map<Map<Record<7>, uint64_t>>(input);
  else time_map<Map<std::string, uint64_t>>(input);
}

uint64_t weight(uint64_t number) { return number; }
uint64_t weight(hwy::K64V64 pair) { return pair.key; }

template <class Element> void time_vqsort(const Input &input) {
  contest_baseline();
  auto elements = stage<Element>(input.keys, input.size);
  contest_start();
  hwy::VQSort(elements.data(), elements.size(), hwy::SortAscending());
  contest_stop("", input.size);
  uint64_t total = 0;
  for (Element element : elements) total = total * 3 + weight(element);
  contest_check(total);
}

}  // namespace

extern "C" void run_boost(const char *, const char *kind, const Input *input) {
  time_kind<boost::unordered_flat_map>(kind, *input);
}

extern "C" void run_absl(const char *work, const char *kind, const Input *input) {
  if (std::string_view(work) == "hash") time_kind<absl::flat_hash_map>(kind, *input);
  else time_kind<absl::btree_map>(kind, *input);
}

extern "C" void run_vqsort(const char *, const char *kind, const Input *input) {
  if (std::string_view(kind) == "4B") time_vqsort<uint32_t>(*input);
  else if (std::string_view(kind) == "8B") time_vqsort<uint64_t>(*input);
  else time_vqsort<hwy::K64V64>(*input);
}
