#include "../contest/driver.h"

#define JOBS(X, OR)                                                           \
  X(sort_floats, 1.25, OR(vqsort_floats) OR(rust_floats))                     \
  X(sort_doubles, 1.25, OR(vqsort_doubles) OR(rust_doubles))                  \
  X(sort_integers, 1.25, OR(vqsort_integers) OR(rust_integers))               \
  X(sort_hundreds, 1.25, OR(vqsort_hundreds) OR(rust_hundreds))               \
  X(sort_records_8, 1.25, OR(vqsort_records_8) OR(rust_records_8))            \
  X(sort_records_16, 1.25, OR(rust_records_16))                               \
  X(sort_records_64, 1.25, OR(rust_records_64))                               \
  X(sort_by_call, 1.25, OR(rust_by_call))                                     \
  X(sort_edges, 1.25, OR(rust_edges))                                         \
  X(median, 1.25, OR(vqsort_median) OR(rust_median))                          \
  X(search, 1.25, OR(boost_search) OR(absl_search) OR(hashbrown_search))      \
  X(schedule, 1.25, OR(absl_schedule) OR(rust_schedule))                      \
  X(paths, 1.25, OR(std_paths) OR(rust_paths))                                \
  X(words, 1.25, OR(boost_words) OR(absl_words) OR(hashbrown_words))          \
  X(small_tables, 1.25, OR(boost_small) OR(absl_small) OR(hashbrown_small))   \
  X(join, 1.25, OR(boost_join) OR(absl_join) OR(hashbrown_join))              \
  X(join_in_batches, 0, OR(boost_join) OR(absl_join) OR(hashbrown_join))

#define PARALLEL_JOBS(X, OR)                    \
  X(parallel_integers, 1, OR(rayon_integers))   \
  X(parallel_records, 1, OR(rayon_records))     \
  X(parallel_by_call, 1, OR(rayon_by_call))     \
  X(parallel_roots, 1, OR(rayon_roots))         \
  X(parallel_sum, 1, OR(rayon_sum))             \
  X(parallel_prefixes, 1, OR(rayon_prefixes))

DECLARE_CONTESTS(JOBS)
DECLARE_CONTESTS(PARALLEL_JOBS)

int main(int count, char **arguments) {
  const char *word = count > 1 ? arguments[1] : "";
  return !(hold_contests(ENTER_CONTESTS(JOBS), word) && hold_contests(ENTER_CONTESTS(PARALLEL_JOBS), word));
}
