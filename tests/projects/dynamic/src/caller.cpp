#include "moot.h"

extern "C" int from_cxx() {
  AnyShape shape = place(square(2)).shape;
  bool was_slab = shape.tag == AnyShape_Slab && shape.as_Slab.depth == 2;
  make_round(shape).radius = 2;
  return was_slab && AREA(shape) == 12 && bond(3).as_Bond.length == 3;
}
