#include <type_traits>

#include "moot.h"

static_assert(!std::is_convertible_v<Axis, int>);

extern "C" int from_cxx() {
  Terrain terrain = Terrain_new({2, 2});
  *slice(terrain, 0, 1, 2).at = 5;
  bool works = terrain.at[2] == 5 && letter_of(Axis::x) == Letter::x && UP == Axis::z && times(2) == 20 &&
               times(2, 3) == 6 && dot(Places{{1, 2}}, Places{{3, 4}}) == 11;
  Terrain_drop(terrain);
  return works;
}
