#include "moot.h"

int from_c(int new) {
  Size size = {.width = new, .height = 100, .unit = METRE};
  Nothing nothing = {0};
  int sides[SIDES] = {0};
  grow(&size, twice_int(1));
  return area(size) + second(nothing, 7) + sides[3];
}
