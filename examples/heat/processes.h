// A ring of processes. Without MPI it has one member, which is its own neighbour.
#pragma once

#ifdef WITH_MPI
#include <mpi.h>

struct Processes {
  int rank = 0;
  int count = 1;

  Processes() {
    int granted;
    MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &granted);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &count);
  }
  ~Processes() { MPI_Finalize(); }

  // Sends `value` to the neighbour in `direction`, and returns what the other neighbour sent.
  double shift(double value, int direction) const {
    int to = (rank + direction + count) % count, from = (rank - direction + count) % count;
    MPI_Sendrecv_replace(&value, 1, MPI_DOUBLE, to, 0, from, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    return value;
  }

  double sum(double value) const {
    MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
    return value;
  }
};
#else
struct Processes {
  int rank = 0;
  int count = 1;

  double shift(double value, int) const { return value; }
  double sum(double value) const { return value; }
};
#endif
