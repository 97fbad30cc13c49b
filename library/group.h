// Compares a hash table's one-byte tags sixteen at a time. Define MOOT_PORTABLE to do without
// vector instructions.
//
//   moot_tag(hash)                 the top byte of a hash, or one if that is zero, four times over
//   moot_group_match(group, tag)   a set of the positions in group[0..16) that hold `tag`
//   moot_group_first(matches)      the lowest position in such a set; `m & (m - 1)` removes it
//   moot_group_occupied(group)     bit i is set where group[i] is not zero

// One load does the work of four instructions, on the path of every search.
struct MootTags {
  unsigned of[256];
  constexpr MootTags() : of() {
    for (unsigned byte = 0; byte < 256; byte++) of[byte] = (byte ? byte : 1) * 0x01010101u;
  }
};
inline constexpr MootTags moot_tags;
inline unsigned moot_tag(__UINT64_TYPE__ hash) { return moot_tags.of[hash >> 56]; }

// A store of a plain byte might change anything, and so makes the caller load everything again.
enum MootTagByte : unsigned char {};
inline void moot_clear_tag(unsigned char *tag) { *(MootTagByte *)tag = MootTagByte(); }

#if defined(__SSE2__) && !defined(MOOT_PORTABLE)

typedef char MootGroupBytes __attribute__((vector_size(16)));
typedef unsigned MootGroupWords __attribute__((vector_size(16)));

inline __UINT64_TYPE__ moot_group_match(const unsigned char *group, unsigned tag) {
  MootGroupBytes tags;
  __builtin_memcpy(&tags, group, 16);
  MootGroupWords wanted = {tag, tag, tag, tag};
  return (unsigned)__builtin_ia32_pmovmskb128((MootGroupBytes)(tags == (MootGroupBytes)wanted));
}
inline __SIZE_TYPE__ moot_group_first(__UINT64_TYPE__ matches) {
  return moot_lowest_bit(matches);
}
inline __UINT64_TYPE__ moot_group_occupied(const unsigned char *group) {
  return moot_group_match(group, 0) ^ 0xffff;
}

#elif defined(__aarch64__) && defined(__ARM_NEON) && !defined(MOOT_PORTABLE)

#include <arm_neon.h>

// NEON cannot gather one bit per byte, but narrowing leaves four, of which one is kept.
inline __UINT64_TYPE__ moot_group_match(const unsigned char *group, unsigned tag) {
  uint8x16_t equal = vceqq_u8(vld1q_u8(group), vdupq_n_u8((unsigned char)tag));
  uint8x8_t nibbles = vshrn_n_u16(vreinterpretq_u16_u8(equal), 4);
  return vget_lane_u64(vreinterpret_u64_u8(nibbles), 0) & 0x1111111111111111;
}
inline __SIZE_TYPE__ moot_group_first(__UINT64_TYPE__ matches) {
  return moot_lowest_bit(matches) / 4;
}
inline __UINT64_TYPE__ moot_group_occupied(const unsigned char *group) {
  uint8x16_t tags = vld1q_u8(group);
  uint8x16_t weights = vreinterpretq_u8_u64(vdupq_n_u64(0x8040201008040201));
  uint8x16_t bits = vandq_u8(vtstq_u8(tags, tags), weights);
  return vaddv_u8(vget_low_u8(bits)) | (unsigned)vaddv_u8(vget_high_u8(bits)) << 8;
}

#else

// One bit for each of eight bytes that equals `tag`. No carry crosses from one byte to the next.
inline __UINT64_TYPE__ moot_word_match(const unsigned char *bytes, unsigned tag) {
  const __UINT64_TYPE__ ones = 0x0101010101010101, low_bits = 0x7f * ones;
  __UINT64_TYPE__ word;
  __builtin_memcpy(&word, bytes, 8);
  word ^= (unsigned char)tag * ones;
  __UINT64_TYPE__ zero_bytes = ~(((word & low_bits) + low_bits) | word | low_bits);
  return (zero_bytes >> 7) * 0x0102040810204080 >> 56;
}
inline __UINT64_TYPE__ moot_group_match(const unsigned char *group, unsigned tag) {
  return moot_word_match(group, tag) | moot_word_match(group + 8, tag) << 8;
}
inline __SIZE_TYPE__ moot_group_first(__UINT64_TYPE__ matches) {
  return moot_lowest_bit(matches);
}
inline __UINT64_TYPE__ moot_group_occupied(const unsigned char *group) {
  return moot_group_match(group, 0) ^ 0xffff;
}

#endif
