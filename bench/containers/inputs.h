// The keys that every contestant is given. The same seed gives the same keys.
#pragma once
#include <sys/mman.h>

#include <algorithm>
#include <string>
#include <vector>

#include "contest.h"

// A one-to-one scrambling of numbers, so that different serials give keys that differ in their top
// forty bits. The text of a key starts with those.
inline uint64_t key_of(uint64_t serial) {
  const uint64_t forty_bits = (uint64_t(1) << 40) - 1;
  uint64_t top = serial + 1;
  for (uint64_t odd : {0x9e3779b97fu, 0xd6e8feb865u, 0xa24baed497u}) {
    top = top * odd & forty_bits;
    top ^= top >> 19;
  }
  return top << 24 | (top * 0xff51afd7ed558ccd) >> 40;
}

// Eight to 31 letters. As a path, they follow a prefix that all keys share.
inline size_t write_text(uint64_t key, bool as_path, char *text) {
  const std::string_view prefix = as_path ? "/srv/data/experiments/" : "";
  char *letters = text + prefix.copy(text, prefix.size());
  size_t count = 8 + (key & 0xffffff) % 24;
  for (size_t i = 0; i < count; i++) letters[i] = char('A' + (key >> (59 - 5 * (i % 12)) & 31));
  return prefix.size() + count;
}

// Keeps the keys out of malloc, whose thresholds and free blocks every contestant would inherit.
template <class T> struct Mapped {
  using value_type = T;
  T *allocate(size_t count) {
    return (T *)mmap(nullptr, count * sizeof(T), PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  }
  void deallocate(T *at, size_t count) { munmap(at, count * sizeof(T)); }
  bool operator==(Mapped) const { return true; }
  bool operator!=(Mapped) const { return false; }
};

struct Keys {
  std::vector<uint64_t, Mapped<uint64_t>> keys, present, absent;

  Keys(const std::string &order, size_t size, size_t probes, uint64_t seed) {
    const size_t few = 20;
    const uint64_t first = seed * 2 * size;
    auto key = [&](size_t i) { return order == "dense" ? first + i : key_of(first + i); };
    for (size_t i = 0; i < size; i++)
      keys.push_back(key(order == "few" ? key_of(first + i) % few : i));
    std::vector<uint32_t, Mapped<uint32_t>> shuffled(probes ? size : 0);
    for (size_t i = 0; i < shuffled.size(); i++) shuffled[i] = uint32_t(i);
    for (size_t i = 0; i < probes; i++) {
      std::swap(shuffled[i], shuffled[i + key_of(first + size + i) / 256 % (size - i)]);
      present.push_back(keys[shuffled[i]]);
      absent.push_back(key(size + shuffled[i]));
    }
    if (order == "sorted" || order == "reversed") std::sort(keys.begin(), keys.end());
    if (order == "reversed") std::reverse(keys.begin(), keys.end());
  }

  Input input() const {
    return {keys.data(), keys.size(), present.data(), absent.data(), present.size()};
  }
};
