// The std:: containers that the library is compared with.
#pragma once
#include <algorithm>
#include <deque>
#include <list>
#include <map>
#include <queue>
#include <set>
#include <string>
#include <vector>

namespace oracle {
using Vector = std::vector<long>;
using Deque = std::deque<long>;
using List = std::list<long>;
using Heap = std::priority_queue<long>;
using MinHeap = std::priority_queue<long, Vector, std::greater<long>>;
using Multiset = std::multiset<long>;
using Set = std::set<long>;
using Map = std::map<long, long>;

inline long key_of(long number) { return number; }
inline long key_of(const Map::value_type &entry) { return entry.first; }

template <class Container> auto place(Container &container, long index) {
  return std::next(container.begin(), index);
}

template <class Container> Vector keys(const Container &container) {
  Vector all;
  for (const auto &element : container) all.push_back(key_of(element));
  return all;
}

template <class Container> Vector keys_between(const Container &container, long low, long high) {
  Vector all;
  for (auto at = container.lower_bound(low); at != container.end() && key_of(*at) < high; ++at)
    all.push_back(key_of(*at));
  return all;
}

// The nearest keys on either side, or -1.
template <class Container> long at_least(const Container &container, long key) {
  auto found = container.lower_bound(key);
  return found == container.end() ? -1 : key_of(*found);
}

template <class Container> long at_most(const Container &container, long key) {
  auto found = container.upper_bound(key);
  return found == container.begin() ? -1 : key_of(*std::prev(found));
}

template <class Container> void remove_multiples_of_three(Container &container) {
  for (auto at = container.begin(); at != container.end();)
    at = key_of(*at) % 3 == 0 ? container.erase(at) : std::next(at);
}

template <class Order> void remove_multiples_of_three(std::priority_queue<long, Vector, Order> &heap) {
  std::priority_queue<long, Vector, Order> kept;
  for (; !heap.empty(); heap.pop())
    if (heap.top() % 3 != 0) kept.push(heap.top());
  heap = kept;
}

inline void stable_sort_by_thousands(Vector &numbers) {
  std::stable_sort(numbers.begin(), numbers.end(), [](long a, long b) { return a / 1000 < b / 1000; });
}

inline Vector sorted(Vector numbers) {
  std::sort(numbers.begin(), numbers.end());
  return numbers;
}

inline Vector backwards(const Vector &numbers) { return {numbers.rbegin(), numbers.rend()}; }

inline long first_below(const Vector &numbers, long limit) {
  auto is_below = [limit](long number) { return number < limit; };
  return std::find_if(numbers.begin(), numbers.end(), is_below) - numbers.begin();
}

inline long count_below(const Vector &sorted, long number) {
  return std::lower_bound(sorted.begin(), sorted.end(), number) - sorted.begin();
}
}  // namespace oracle
