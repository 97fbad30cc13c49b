#include "moot.h"

int from_c(void) {
  const size_t shape[2] = {2, 3};
  Terrain terrain = Terrain_new(&shape);
  terrain.at[terrain.strides[0] + 2] = 4;
  Survey survey = {terrain.at, {2, 3}, {3, 1}};
  Soonest soonest = {0};
  Soonest_push(&soonest, 9);
  Soonest_push(&soonest, 2);
  bool works = total(survey) == 4 && transpose(&terrain).shape[0] == 3 && Soonest_pop(&soonest) == 2 &&
               letter_of(Axis_x) == Letter_x && UP == (int)Axis_z && dot_P3_P3(ones_P3(), ones_P3()) == 3;
  Soonest_drop(&soonest);
  Terrain_drop(&terrain);
  return works;
}
