// The steps of lanes_sort.h in AVX2. lanes_avx512.h says what each does.
#ifdef MOOT_X86_LANES
#define MOOT_LANES moot_avx2
#define MOOT_LANES_TARGET __attribute__((target("avx2,popcnt")))

namespace moot_avx2 {

constexpr int bytes = 32;
typedef int Narrow __attribute__((vector_size(bytes)));
typedef long long Wide __attribute__((vector_size(bytes)));
typedef float Signs __attribute__((vector_size(bytes)));

MOOT_LANES_TARGET inline Narrow permute(Narrow keys, Narrow places) { return __builtin_ia32_permvarsi256(keys, places); }

// A wide lane is two narrow ones that go the same way.
template <class Keys> MOOT_LANES_TARGET inline unsigned arrange(Keys &words, Keys keys, Keys pivot) {
  static constexpr MootArrangements<8, 4> table;
  unsigned low = (unsigned)__builtin_ia32_movmskps256((Signs)(keys > pivot)) ^ 0xff;
  Narrow places = (Narrow{} + (int)table.of[low]) >> Narrow{0, 4, 8, 12, 16, 20, 24, 28};
  words = (Keys)permute((Narrow)words, places);
  return (unsigned)__builtin_popcount(low) / (sizeof keys[0] / 4);
}

}  // namespace moot_avx2
#endif
