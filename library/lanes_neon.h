// The steps of lanes_sort.h in NEON, for keys of 32 bits. lanes_avx512.h says what each does.
#ifdef MOOT_NEON_LANES
#define MOOT_LANES moot_neon
#define MOOT_LANES_TARGET

#include <arm_neon.h>

namespace moot_neon {

constexpr int bytes = 16;
typedef int Narrow __attribute__((vector_size(bytes)));
typedef long long Wide __attribute__((vector_size(bytes)));

inline Narrow permute(Narrow keys, Narrow places) {
  return (Narrow)vqtbl1q_u8((uint8x16_t)keys, (uint8x16_t)((places & 3) * 0x04040404 + 0x03020100));
}

inline unsigned arrange(Narrow &words, Narrow keys, Narrow pivot) {
  static constexpr MootArrangements<4, 8> table;
  // The low four bits of the sum say which lanes are low, and the others count them.
  unsigned low = vaddvq_u32((uint32x4_t)((keys <= pivot) & Narrow{17, 18, 20, 24}));
  words = permute(words, (Narrow{} + (int)table.of[low & 15]) >> Narrow{0, 8, 16, 24});
  return low >> 4;
}

}  // namespace moot_neon
#endif
