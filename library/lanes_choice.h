// Picks the widest vectors that the processor has. Each function returns false if there are none to use.
// Define MOOT_NO_AVX512 to stop at AVX2, or MOOT_PORTABLE to use none.
#ifdef MOOT_X86_LANES

// The compilers' own test needs a library that Rust does not link.
inline int moot_ask_for_vector_bytes() {
  unsigned most, basic, extended, saved, other[3];
  __asm__("cpuid" : "=a"(most), "=b"(other[0]), "=c"(other[1]), "=d"(other[2]) : "a"(0));
  __asm__("cpuid" : "=a"(other[0]), "=b"(other[1]), "=c"(basic), "=d"(other[2]) : "a"(1));
  const unsigned popcnt_xsave_avx = 1u << 23 | 1u << 27 | 1u << 28, avx2 = 1u << 5, avx512 = 1u << 16;
  if (most < 7 || (basic & popcnt_xsave_avx) != popcnt_xsave_avx) return 16;
  __asm__("cpuid" : "=a"(other[0]), "=b"(extended), "=c"(other[1]), "=d"(other[2]) : "a"(7), "c"(0));
  // The system must save the wider registers too.
  __asm__ volatile("xgetbv" : "=a"(saved), "=d"(other[0]) : "c"(0));
  if (!(extended & avx2) || (saved & 6) != 6) return 16;
  return (extended & avx512) && (saved & 0xe0) == 0xe0 ? 64 : 32;
}

inline int moot_vector_bytes() {
  static int known;
  int bytes = __atomic_load_n(&known, __ATOMIC_RELAXED);
  if (!bytes) __atomic_store_n(&known, bytes = moot_ask_for_vector_bytes(), __ATOMIC_RELAXED);
  return bytes;
}

// Calls `work` with the sorter.
template <class Word, class Work> bool moot_use_lanes([[maybe_unused]] __SIZE_TYPE__ size, Work work) {
  int bytes = moot_vector_bytes();
#ifndef MOOT_NO_AVX512
  if (bytes == 64 && size > 64 / sizeof(Word)) return work(moot_avx512::SorterOf<Word>()), true;
#endif
  return bytes >= 32 && (work(moot_avx2::SorterOf<Word>()), true);
}

#define MOOT_USUALLY_HAS_LANES true

#else

// NEON has only two lanes for wide words, so the radix sort does that work.
template <class Word, class Work> bool moot_use_lanes(__SIZE_TYPE__, [[maybe_unused]] Work work) {
#ifdef MOOT_NEON_LANES
  if constexpr (sizeof(Word) == 4) return work(moot_neon::SorterOf<Word>()), true;
#endif
  return false;
}

#define MOOT_USUALLY_HAS_LANES false

#endif

template <class Word> bool moot_sort_lanes(Word *at, __SIZE_TYPE__ size, const MootCoding &coding) {
  return moot_use_lanes<Word>(size, [&](auto sorter) { sorter.sort(at, size, coding); });
}

template <class Word> bool moot_select_lanes(Word *at, __SIZE_TYPE__ size, __SIZE_TYPE__ index, const MootCoding &coding) {
  return moot_use_lanes<Word>(size, [&](auto sorter) { sorter.select(at, size, index, coding); });
}
