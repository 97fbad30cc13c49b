// What the vector sorts share, whatever the instructions.

// GCC on Windows does not align its stack for wide vectors.
#if defined(__OPTIMIZE__) && !defined(MOOT_PORTABLE)
#if defined(__x86_64__) && (defined(__clang__) || !(defined(_WIN32) || defined(__CYGWIN__)))
#define MOOT_X86_LANES
#elif defined(__aarch64__) && defined(__ARM_NEON)
#define MOOT_NEON_LANES
#endif
#endif

// Elements are read and written as words between two of these.
inline void moot_forget_types() { __asm__ volatile("" ::: "memory"); }

// For each set of lanes: an order that has those first, with `bits` bits for the number of each lane.
template <int lanes, int bits> struct MootArrangements {
  unsigned of[1 << lanes];
  constexpr MootArrangements() : of() {
    for (int set = 0; set < 1 << lanes; set++)
      for (int place = 0, wanted = 1; wanted >= 0; wanted--)
        for (int lane = 0; lane < lanes; lane++)
          if ((set >> lane & 1) == wanted) of[set] |= (unsigned)lane << bits * place++;
  }
};

template <int... numbers> struct MootNumbers {};
template <int count, int... numbers> struct MootCounted : MootCounted<count - 1, count - 1, numbers...> {};
template <int... numbers> struct MootCounted<0, numbers...> : MootNumbers<numbers...> {};

// The shuffles of a sorting network.
enum class MootShuffle { flip, blend, interleave };

// Where a lane of the result comes from. The lanes of a second vector count on from those of the first.
constexpr int moot_source_lane(MootShuffle shuffle, int by, int lanes, int lane) {
  if (shuffle == MootShuffle::flip) return lane ^ by;
  if (shuffle == MootShuffle::blend) return lane & by ? lane + lanes : lane;
  return by + lane / 2 + lane % 2 * lanes;
}
