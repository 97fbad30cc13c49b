/* An n-body simulation: structs by value, matrices, the math library and a Barnes-Hut tree. */

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define BODIES 48
#define SOFTENING 5e-2
#define TAU (2 * M_PI)

typedef double real;
typedef real Matrix[3][3];

typedef union {
  struct { real x, y, z; };
  real axis[3];
} Vector;

struct body {
  Vector position, velocity;
  float mass;
};

struct system {
  struct body bodies[BODIES];
  long double time;
  unsigned long evaluations;
};

struct cube {
  Vector centre, moment;
  real half, mass;
  const struct body *only;
  struct cube *parts[2][2][2];
};

typedef void (*Field)(struct system *, Vector accelerations[BODIES]);

static const Vector ZERO = {{0, 0, 0}};

static Vector vector(real x, real y, real z) {
  Vector made = {{x, y, z}};
  return made;
}

static Vector plus(Vector a, Vector b) { return vector(a.x + b.x, a.y + b.y, a.z + b.z); }
static Vector times(real k, Vector a) { return (Vector){{k * a.x, k * a.y, k * a.z}}; }
static Vector minus(Vector a, Vector b) { return plus(a, times(-1, b)); }
static real dot(Vector a, Vector b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
static real length(Vector a) { return hypot(hypot(a.x, a.y), a.z); }

static Vector cross(Vector a, Vector b) {
  Vector c;
  for (int i = 0; i < 3; i++) {
    const int j = (i + 1) % 3, k = (i + 2) % 3;
    c.axis[i] = a.axis[j] * b.axis[k] - a.axis[k] * b.axis[j];
  }
  return c;
}

static void tilt(Matrix out, real angle) {
  const Matrix turned = {{1, 0, 0}, {0, cos(angle), -sin(angle)}, {0, sin(angle), cos(angle)}};
  memcpy(out, turned, sizeof(Matrix));
}

static Vector apply(real (*rows)[3], Vector v) {
  Vector out = ZERO;
  for (int i = 0; i < 9; i++) out.axis[i / 3] += rows[i / 3][i % 3] * v.axis[i % 3];
  return out;
}

static float uniform(void) {
  static unsigned long long state = 88172645463325252ull;
  state = state * 6364136223846793005ULL + 1442695040888963407ULL;
  return (state >> 40) * 0x1p-24f;
}

static void populate(struct system *system) {
  struct body sun = {ZERO, ZERO, 1.f};
  system->bodies[0] = sun;
  for (struct body *body = system->bodies + 1; body < system->bodies + BODIES; ++body) {
    Matrix plane;
    const real radius = 1 + 4 * uniform(), phase = TAU * uniform(), speed = pow(radius, -.5);
    tilt(plane, (uniform() - .5F) / 3);
    body->position = apply(plane, vector(radius * cos(phase), radius * sin(phase), 0));
    body->velocity = apply(plane, times(speed, vector(-sin(phase), cos(phase), 0)));
    body->mass = ldexpf(1 + uniform(), -14);
  }
}

static Vector pull(Vector on, Vector from, real mass) {
  Vector gap = minus(from, on);
  real square = dot(gap, gap) + SOFTENING * SOFTENING;
  return times(mass / (square * sqrt(square)), gap);
}

static void all_pairs(struct system *system, Vector out[BODIES]) {
  const struct body *b = system->bodies;
  for (int i = 0; i < BODIES; i++) {
    out[i] = ZERO;
    for (int j = 0; j < BODIES; j++, system->evaluations++)
      out[i] = plus(out[i], pull(b[i].position, b[j].position, b[j].mass));
  }
}

static void insert(struct cube *cube, const struct body *body);

static void sink(struct cube *cube, const struct body *body) {
  int side[3];
  for (int i = 0; i < 3; i++) side[i] = body->position.axis[i] >= cube->centre.axis[i];
  struct cube **part = &cube->parts[side[0]][side[1]][side[2]];
  if (*part == NULL) {
    *part = (struct cube *)calloc(1, sizeof **part);
    (*part)->half = cube->half / 2;
    for (int i = 0; i < 3; i++)
      (*part)->centre.axis[i] = cube->centre.axis[i] + copysign((*part)->half, side[i] - 0.5);
  }
  insert(*part, body);
}

static void insert(struct cube *cube, const struct body *body) {
  if (cube->only) sink(cube, cube->only);
  if (cube->mass > 0) sink(cube, body);
  cube->only = cube->mass > 0 ? NULL : body;
  cube->mass += body->mass;
  cube->moment = plus(cube->moment, times(body->mass, body->position));
}

static Vector attraction(const struct cube *cube, Vector on, unsigned long *count) {
  if (!cube) return ZERO;
  Vector middle = times(1 / cube->mass, cube->moment), sum = ZERO;
  if (cube->only || cube->half < 0.3 * length(minus(middle, on))) return ++*count, pull(on, middle, cube->mass);
  for (unsigned i = 0; i < 8; i++) sum = plus(sum, attraction(cube->parts[i >> 2][i >> 1 & 1][i & 1], on, count));
  return sum;
}

static void release_parts(struct cube *cube) {
  for (int i = 0; i < 8; i++) {
    struct cube *part = cube->parts[i / 4][i / 2 % 2][i % 2];
    if (part) release_parts(part), free(part);
  }
}

static void by_tree(struct system *system, Vector *out) {
  struct cube root = {.half = 64};
  for (int i = 0; i < BODIES; i++) insert(&root, &system->bodies[i]);
  for (int i = 0; i < BODIES; i++) out[i] = attraction(&root, system->bodies[i].position, &system->evaluations);
  release_parts(&root);
}

static void drift(struct system *system, real step) {
  for (int i = 0; i < BODIES; i++) {
    struct body *const body = &system->bodies[i];
    body->position = plus(body->position, times(step, body->velocity));
  }
  system->time += step;
}

static void kick(struct system *system, Field field, real step) {
  Vector accelerations[BODIES];
  field(system, accelerations);
  for (int i = BODIES; i-- > 0;)
    system->bodies[i].velocity = plus(system->bodies[i].velocity, times(step, i[accelerations]));
}

static void euler(struct system *system, Field field, real step) {
  kick(system, field, step);
  drift(system, step);
}

static void leapfrog(struct system *system, Field field, real step) {
  drift(system, step / 2), kick(system, field, step), drift(system, step / 2);
}

static void fourth_order(struct system *system, Field field, real step) {
  const real outer = 1 / (2 - cbrt(2)), weights[] = {outer, 1 - 2 * outer, outer};
  for (int i = 0; i < 3; i++) leapfrog(system, field, weights[i] * step);
}

static long double energy(const struct system *system, Vector *spin) {
  long double total = 0.0L;
  *spin = ZERO;
  for (const struct body *a = system->bodies; a != system->bodies + BODIES; a++) {
    total += a->mass * dot(a->velocity, a->velocity) / 2;
    *spin = plus(*spin, times(a->mass, cross(a->position, a->velocity)));
    for (const struct body *b = system->bodies; b != a; b++)
      total -= (real)a->mass * b->mass / hypot(length(minus(a->position, b->position)), SOFTENING);
  }
  return total;
}

int main(void) {
  static const struct method {
    char name[16];
    void (*advance)(struct system *, Field, real);
    Field field;
  } methods[] = {
      {"euler", euler, all_pairs},
      {"leapfrog", leapfrog, all_pairs},
      {"leapfrog, tree", leapfrog, by_tree},
      {"fourth order", fourth_order, all_pairs},
  };
  static struct system start;
  Vector spin;
  populate(&start);
  const long double before = energy(&start, &spin);
  printf("energy %.6Le, spin %.6f\n", before, length(spin));
  for (const struct method *method = methods; method < methods + 4; method++) {
    struct system system = start;
    real nearest = DBL_MAX, farthest = -HUGE_VAL;
    while (system.time < 2 - FLT_EPSILON) method->advance(&system, method->field, 1.0 / 16);
    for (int i = 1; i < BODIES; i++) {
      const real distance = length(system.bodies[i].position);
      nearest = fmin(nearest, distance), farthest = fmax(farthest, distance);
    }
    const long double error = fabsl(energy(&system, &spin) / before - 1);
    printf("%-16s error 1e%ld, spin %.4f, radii %.3f to %.3f, %lu pulls\n", method->name,
           lround(floor(log10((double)error))), spin.z, nearest, farthest, system.evaluations);
    if (!isfinite(error) || isnan(spin.x)) return EXIT_FAILURE;
  }
  return 0;
}
