#include "../contest/driver.h"

#define CONTESTS(X, OR)                                                 \
  X(stencil_grid, 1.05, OR(stencil_hand))                               \
  X(stencil_view, 1.05, OR(stencil_hand))                               \
  X(matrices_moot, 1.05, OR(matrices_hand))                             \
  X(lambda_sort, 1.05, OR(lambda_std) OR(lambda_functor))               \
  X(soa_step, 1.05, OR(step_columns))                                   \
  X(soa_step_nested, 1.05, OR(step_columns))                            \
  X(soa_step_cached, 1.05, OR(step_columns_cached))                     \
  X(soa_push, 1.0, OR(derive_push))                                     \
  X(soa_sort, 1.0, OR(derive_sort))                                     \
  X(soa_retain, 1.0, OR(derive_retain))                                 \
  X(dynamic_one, 1.0, OR(variant_one) OR(enum_one))                     \
  X(dynamic_two, 1.0, OR(variant_two) OR(enum_two))                     \
  X(mixed_sum, 1.05, OR(poly_collection_sum))                           \
  X(vec_step, 0, OR(step_columns))                                      \
  X(virtual_one, 0, OR(dynamic_one))

DECLARE_CONTESTS(CONTESTS)

int main(int count, char **words) { return !hold_contests(ENTER_CONTESTS(CONTESTS), count > 1 ? words[1] : ""); }
