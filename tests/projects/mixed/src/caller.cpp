#include <string>

#include "moot.h"

extern "C" int from_rust(int x);

extern "C" int from_cxx(int x) {
  Size size = {x, 10, FOOT};
  grow(size, 1);
  bool overloads_work = twice(2) == 4 && twice(2.0) == 4.5 && second(Nothing{}, 7) == 7;
  return overloads_work ? std::stoi(std::to_string(area(size))) + from_rust(0) : -1;
}
