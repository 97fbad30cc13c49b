#include "moot.h"

int from_c(void) {
  AnyShape shape = {.tag = AnyShape_Circle, .as_Circle = {2}};
  Particles particles = {0};
  Particles_push(&particles, (Particle){.place = {1, 2}, .speed = {3, 4}, .shape = square(3)});
  advance(&particles);
  Sorted sorted = {0};
  Sorted_push(&sorted, shape);
  Json json = {.tag = Json_Ticket, .as_Ticket = issue(1)}, copy = Json_clone(&json);
  bool works = AREA(&shape) == 12 && particles.at.place.x[0] == 4 && particles.at.shape[0].tag == AnyShape_Slab &&
               Particles_at(&particles, 0).speed.y == 4 && sorted.arrays.as_Circle.at[0].radius == 2 &&
               live_tickets() == 2;
  Json_drop(&json);
  Json_drop(&copy);
  Sorted_drop(&sorted);
  Particles_drop(&particles);
  return works && live_tickets() == 0;
}
