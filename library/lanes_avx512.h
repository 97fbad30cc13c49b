// The steps of lanes_sort.h in AVX-512. The compiler's built-ins stand in for <immintrin.h>, which
// takes longer to read than a small program does to build.
#ifdef MOOT_X86_LANES
#define MOOT_LANES moot_avx512
#define MOOT_LANES_TARGET __attribute__((target("avx512f,popcnt")))

namespace moot_avx512 {

constexpr int bytes = 64;
typedef int Narrow __attribute__((vector_size(bytes)));
typedef long long Wide __attribute__((vector_size(bytes)));

// Lane `i` of the result is lane `places[i]`, of which number only the low bits count.
MOOT_LANES_TARGET inline Narrow permute(Narrow keys, Narrow places) {
#ifdef __clang__
  return __builtin_ia32_permvarsi512(keys, places);
#else
  return __builtin_shuffle(keys, places);
#endif
}

// Puts the words whose keys are not above the pivot first, in their order, and counts them.
MOOT_LANES_TARGET inline unsigned arrange(Narrow &words, Narrow keys, Narrow pivot) {
  const Narrow backwards = {15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0};
  unsigned short low = __builtin_ia32_cmpd512_mask(keys, pivot, 2, 0xffff);
  Narrow high = __builtin_ia32_compresssi512_mask(words, words, (unsigned short)~low);
  words = __builtin_ia32_compresssi512_mask(words, permute(high, backwards), low);
  return (unsigned)__builtin_popcount(low);
}

MOOT_LANES_TARGET inline unsigned arrange(Wide &words, Wide keys, Wide pivot) {
  static constexpr MootArrangements<8, 4> table;
  unsigned char low = __builtin_ia32_cmpq512_mask(keys, pivot, 2, 0xff);
  Wide places = (Wide)(Narrow{} + (int)table.of[low]) >> Wide{0, 4, 8, 12, 16, 20, 24, 28};
#ifdef __clang__
  words = __builtin_ia32_permvardi512(words, places);
#else
  words = __builtin_shuffle(words, places);
#endif
  return (unsigned)__builtin_popcount(low);
}

}  // namespace moot_avx512
#endif
