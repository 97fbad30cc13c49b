// What the containers need from C++ and from the platform. No standard header is included here:
// they would dominate the time to build a small program.

static_assert(sizeof(void *) == 8 && __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__,
              "the MOOT containers need a 64-bit little-endian target");

#ifdef NDEBUG
#define MOOT_CHECKS_BOUNDS false
#else
#define MOOT_CHECKS_BOUNDS true
#endif

// Code that only makes for speed is left out of a build that is not optimised.
#ifdef __OPTIMIZE__
#define MOOT_IS_OPTIMISED true
#define MOOT_USUALLY(condition) __builtin_expect(!!(condition), 1)
#define MOOT_RARELY(condition) __builtin_expect(!!(condition), 0)
#else
#define MOOT_IS_OPTIMISED false
#define MOOT_USUALLY(condition) (condition)
#define MOOT_RARELY(condition) (condition)
#endif

// The lifetime of a value. For a MOOT type these are a plain copy or nothing at all. A foreign
// type such as std::string gets its move constructor and its destructor.
struct MootInPlace {};
__attribute__((always_inline)) inline void *operator new(__SIZE_TYPE__, void *place, MootInPlace) {
  return place;
}
#define MOOT_MOVE(value) static_cast<__typeof__(value) &&>(value)
#define MOOT_CONSTRUCT(place, ...) \
  ((void)::new ((void *)&(place), MootInPlace()) (__typeof__(place))(__VA_ARGS__))
#define MOOT_DESTROY(place)                  \
  do {                                       \
    typedef __typeof__(place) MootDestroyed; \
    (place).~MootDestroyed();                \
  } while (0)
// Moves a value to raw memory and leaves raw memory behind.
#define MOOT_RELOCATE(to, from)          \
  do {                                   \
    MOOT_CONSTRUCT(to, MOOT_MOVE(from)); \
    MOOT_DESTROY(from);                  \
  } while (0)
#define MOOT_IS_PLAIN(value) __is_trivially_copyable(__typeof__(value))
// MOOT answers this itself for all but a foreign type with no `drop`.
#define MOOT_NEEDS_DROP(value) (!MOOT_IS_PLAIN(value))

// Choices with no branch. The optimiser cannot see through them, and so cannot put one back.
inline __SIZE_TYPE__ moot_select(bool condition, __SIZE_TYPE__ if_true, __SIZE_TYPE__ if_false) {
  __SIZE_TYPE__ mask = -(__SIZE_TYPE__)condition;
  __asm__("" : "+r"(mask));
  return if_false ^ ((if_false ^ if_true) & mask);
}
inline void moot_exchange_if(bool condition, __SIZE_TYPE__ &a, __SIZE_TYPE__ &b) {
  __SIZE_TYPE__ first = a, second = b;
#if defined(__x86_64__) && !defined(MOOT_PORTABLE)
  __asm__("test %2, %2; cmovne {%1, %0|%0, %1}; cmovne {%3, %1|%1, %3}"
          : "+&r"(first), "+r"(second) : "q"(condition), "r"(a) : "cc");
#else
  __SIZE_TYPE__ change = moot_select(condition, first ^ second, 0);
  first ^= change;
  second ^= change;
#endif
  a = first;
  b = second;
}

// Both halves of the full product, so that every bit of the result depends on every bit given. Left
// to itself, GCC passes the product through the stack.
inline __UINT64_TYPE__ moot_fold(__UINT64_TYPE__ a, __UINT64_TYPE__ b) {
#if defined(__x86_64__) && !defined(__clang__) && !defined(MOOT_PORTABLE)
  __UINT64_TYPE__ high;
  __asm__("mul %2" : "+a"(a), "=d"(high) : "r"(b) : "cc");
  return a ^ high;
#else
  __uint128_t product = (__uint128_t)a * b;
  return (__UINT64_TYPE__)product ^ (__UINT64_TYPE__)(product >> 64);
#endif
}

// The position of the lowest bit that is set. GCC pads its built-in with two more instructions.
__attribute__((always_inline)) inline __SIZE_TYPE__ moot_lowest_bit(__UINT64_TYPE__ bits) {
#if defined(__x86_64__) && !defined(__clang__) && !defined(MOOT_PORTABLE)
  __SIZE_TYPE__ position;
  __asm__("rep bsf {%1, %0|%0, %1}" : "=r"(position) : "r"(bits) : "cc");
  return position;
#else
  return (unsigned)__builtin_ctzll(bits);
#endif
}

// All that code shared between instances knows of a type. The functions are null if memcpy will do.
struct MootShape {
  __SIZE_TYPE__ size;
  __SIZE_TYPE__ alignment;
  void (*relocate)(void *to, void *from);
  void (*exchange)(void *a, void *b);
};
template <__SIZE_TYPE__ size, __SIZE_TYPE__ alignment> struct MootPlainShape {
  static constexpr MootShape shape = {size, alignment, nullptr, nullptr};
};
template <class T, bool = __is_trivially_copyable(T)>
struct MootShapeOf : MootPlainShape<sizeof(T), alignof(T)> {};
template <class T> struct MootShapeOf<T, false> {
  static void relocate(void *to, void *from) { MOOT_RELOCATE(*(T *)to, *(T *)from); }
  static void exchange(void *a, void *b) {
    alignas(T) char held[sizeof(T)];
    relocate(held, a);
    relocate(a, b);
    relocate(b, held);
  }
  static constexpr MootShape shape = {sizeof(T), alignof(T), relocate, exchange};
};
#define MOOT_SHAPE(value) (&MootShapeOf<__typeof__(value)>::shape)

// How a word of a vector sort becomes a signed number in the order that is wanted: it is rotated left until its key
// is at the top, and then some of its bits are flipped.
struct MootCoding {
  unsigned rotation;
  __UINT64_TYPE__ flips_if_negative;
  __UINT64_TYPE__ flips;
};

// Windows has no `aligned_alloc`, and `free` cannot take back what it has instead.
#ifdef _WIN32
#define moot_aligned_alloc(alignment, size) _aligned_malloc(size, alignment)
#define moot_aligned_free(block) _aligned_free(block)
#else
#define moot_aligned_alloc(alignment, size) aligned_alloc(alignment, size)
#define moot_aligned_free(block) free(block)
#endif

// Asks Linux to map at one go the pages of memory that is about to be filled, which is cheaper than
// a fault for each. It is only advice. `madvise` goes by another name so as to suit any header.
#ifdef __linux__
extern "C" int moot_madvise(void *, __SIZE_TYPE__, int) noexcept __asm__("madvise");
inline void moot_populate(void *start, __SIZE_TYPE__ size) {
  const int populate_for_writing = 23;
  const __SIZE_TYPE__ largest_page = 1 << 16;
  if (size < 8 * largest_page) return;
  __SIZE_TYPE__ lead = -(__UINTPTR_TYPE__)start % largest_page;
  moot_madvise((char *)start + lead, size - lead, populate_for_writing);
}
#else
inline void moot_populate(void *, __SIZE_TYPE__) {}
#endif
