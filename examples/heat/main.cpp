// Heat spreads around a ring of cells from one hot cell. Each process holds one arc of the ring.

#include <cstdio>
#include <vector>

#include "moot.h"
#include "processes.h"

constexpr size_t ring_cells = 100000;
constexpr int steps = 200;

template <typename Real>
void simulate(const char *name, const Processes &processes) {
  size_t first = ring_cells * processes.rank / processes.count;
  size_t cells = ring_cells * (processes.rank + 1) / processes.count - first;
  std::vector<Real> now(cells + 2), next(cells + 2);
  if (first == 0) now[1] = 1000;

  for (int step = 0; step < steps; step++) {
    now[0] = static_cast<Real>(processes.shift(now[cells], +1));
    now[cells + 1] = static_cast<Real>(processes.shift(now[1], -1));
    diffuse(cells, now.data(), next.data(), Real(0.25));
    now.swap(next);
  }

  double heat = processes.sum(total(cells, &now[1]));
  if (first == 0) std::printf("%-6s total heat %.1f, peak %.3f\n", name, heat, now[1]);
}

int main() {
  Processes processes;
  if (processes.rank == 0) std::printf("processes: %d\n", processes.count);
  simulate<float>("float", processes);
  simulate<double>("double", processes);
}
