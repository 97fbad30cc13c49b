// A quicksort of words in vector registers. This text follows the steps for each set of instructions,
// and so is compiled once for each.
#ifdef MOOT_LANES
#define MOOT_STEP MOOT_LANES_TARGET __attribute__((always_inline)) static inline
#define MOOT_UNROLLED _Pragma("GCC unroll 16")

namespace MOOT_LANES {

template <class Keys, class Key, class Bits> struct Sorter {
  typedef __SIZE_TYPE__ Size;
  typedef Bits Unsigned __attribute__((vector_size(bytes)));
  static constexpr int lanes = bytes / sizeof(Key), width = 8 * sizeof(Key);
  static constexpr Key greatest = (Key)((Bits)-1 >> 1), least = -greatest - 1;
  // A network sorts this many vectors at most, and a partition reads half as many at a time.
  static constexpr int most_rows = bytes == 32 ? 8 : 16, batch = most_rows / 2;
  static constexpr int fetched_ahead = 2048;

  MOOT_STEP Keys load(const void *at) {
    Keys keys;
    __builtin_memcpy(&keys, at, bytes);
    return keys;
  }

  MOOT_STEP Key load_one(const void *at) {
    Key key;
    __builtin_memcpy(&key, at, sizeof key);
    return key;
  }

  // A key in memory may be aligned to less than its size.
  template <class Word> MOOT_STEP void store(void *at, Word keys) { __builtin_memcpy(at, &keys, sizeof keys); }

  // Lane `i` holds `i`.
  template <class Vector = Keys, class Number = Key> MOOT_STEP Vector numbers() {
    static constexpr Number all[16] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    Vector vector;
    __builtin_memcpy(&vector, all, bytes);
    return vector;
  }

  template <MootShuffle kind, int by, int... lane> MOOT_STEP Keys shuffle(Keys first, Keys second, MootNumbers<lane...>) {
#ifdef __clang__
    return __builtin_shufflevector(first, second, moot_source_lane(kind, by, lanes, lane)...);
#else
    constexpr Keys places = {moot_source_lane(kind, by, lanes, lane)...};
    return __builtin_shuffle(first, second, places);
#endif
  }

  // Lane `i` changes places with lane `i ^ bits`.
  template <int bits> MOOT_STEP Keys flip(Keys keys) {
    return shuffle<MootShuffle::flip, bits>(keys, keys, MootCounted<lanes>());
  }

  // The lanes whose number has `bit` come from `with`.
  template <int bit> MOOT_STEP Keys blend(Keys without, Keys with) {
    return shuffle<MootShuffle::blend, bit>(without, with, MootCounted<lanes>());
  }

  // These serve vectors and single keys alike. `Raw` is the same without a sign.
  template <class Raw, class Word> MOOT_STEP Word encode(Word word, const MootCoding &coding) {
    Word key = (Word)((Raw)word << coding.rotation | (Raw)word >> (-coding.rotation % width));
    return key ^ (key >> (width - 1) & (Key)coding.flips_if_negative) ^ (Key)coding.flips;
  }

  template <class Raw, class Word> MOOT_STEP Word decode(Word key, const MootCoding &coding) {
    key ^= (Key)coding.flips;
    key ^= key >> (width - 1) & (Key)coding.flips_if_negative;
    return (Word)((Raw)key >> coding.rotation | (Raw)key << (-coding.rotation % width));
  }

  template <class Word> MOOT_STEP void order(Word &low, Word &high) {
    Word lesser = low < high ? low : high;
    high = low < high ? high : low;
    low = lesser;
  }

  // The steps of a bitonic merge that compare whole rows.
  template <int rows, int span> MOOT_STEP void order_rows(Keys *row) {
    if constexpr (span > 1) {
      MOOT_UNROLLED for (int i = 0; i < rows; i++)
        if (!(i & span / 2)) order(row[i], row[i + span / 2]);
      order_rows<rows, span / 2>(row);
    }
  }

  // Sorts each lane on its own, by Batcher's merge exchange.
  template <int rows, int p = rows / 2, int q = rows / 2, int r = 0, int d = p, class Word>
  MOOT_STEP void sort_lanes(Word *row) {
    if constexpr (p > 0) {
      MOOT_UNROLLED for (int i = 0; i < rows - d; i++)
        if ((i & p) == r) order(row[i], row[i + d]);
      if constexpr (q > p) sort_lanes<rows, p, q / 2, p, q - p>(row);
      else sort_lanes<rows, p / 2>(row);
    }
  }

  template <int rows, int bit> MOOT_STEP void order_lanes(Keys *row) {
    if constexpr (bit > 0) {
      MOOT_UNROLLED for (int i = 0; i < rows; i++) {
        Keys other = flip<bit>(row[i]);
        order(row[i], other);
        row[i] = blend<bit>(row[i], other);
      }
      order_lanes<rows, bit / 2>(row);
    }
  }

  // Bitonic merges of sorted runs of `run` lanes, in which the keys go down one lane and then down the next.
  // So most comparisons are between whole rows.
  template <int rows, int run = 1> MOOT_STEP void merge_lanes(Keys *row) {
    if constexpr (run < lanes) {
      MOOT_UNROLLED for (int i = 0; i < (rows + 1) / 2; i++) {
        Keys low = row[i], high = flip<2 * run - 1>(row[rows - 1 - i]);
        order(low, high);
        if (rows > 1) row[rows - 1 - i] = flip<2 * run - 1>(blend<run>(high, low));
        row[i] = blend<run>(low, high);
      }
      order_lanes<rows, run / 2>(row);
      order_rows<rows, rows>(row);
      merge_lanes<rows, 2 * run>(row);
    }
  }

  // Each round interleaves the two halves, and after the last the keys go along the rows.
  template <int rows, int rounds = rows> MOOT_STEP void transpose(Keys *row) {
    if constexpr (rounds > 1) {
      Keys next[rows];
      MOOT_UNROLLED for (int i = 0; i < rows / 2; i++) {
        next[2 * i] = shuffle<MootShuffle::interleave, 0>(row[i], row[i + rows / 2], MootCounted<lanes>());
        next[2 * i + 1] = shuffle<MootShuffle::interleave, lanes / 2>(row[i], row[i + rows / 2], MootCounted<lanes>());
      }
      MOOT_UNROLLED for (int i = 0; i < rows; i++) row[i] = next[i];
      transpose<rows, rounds / 2>(row);
    }
  }

  // Sorts and decodes a range that fills half of `rows` vectors or more. Those that would pass its end are moved
  // back to end with it. A masked store would do too, but a load from the neighbouring range would wait for it.
  template <int rows> MOOT_STEP void sort_rows(Key *at, int size, const MootCoding coding, bool is_encoded) {
    Keys row[rows];
    int excess[rows];
    MOOT_UNROLLED for (int i = 0; i < rows; i++) {
      excess[i] = i >= rows / 2 && (i + 1) * lanes > size ? (i + 1) * lanes - size : 0;
      row[i] = load(at + i * lanes - excess[i]);
    }
    // Integers need only the flips.
    const MootCoding rest = {coding.rotation, coding.flips_if_negative, 0};
    bool has_rest = rest.rotation || rest.flips_if_negative;
    if (!is_encoded) {
      if (has_rest) MOOT_UNROLLED for (int i = 0; i < rows; i++) row[i] = encode<Unsigned>(row[i], rest);
      MOOT_UNROLLED for (int i = 0; i < rows; i++) row[i] ^= (Key)coding.flips;
    }
    MOOT_UNROLLED for (int i = rows / 2; i < rows; i++) row[i] = numbers() < excess[i] ? Keys{} + greatest : row[i];
    sort_lanes<rows>(row);
    merge_lanes<rows>(row);
    transpose<rows>(row);
    MOOT_UNROLLED for (int i = 0; i < rows; i++) row[i] ^= (Key)coding.flips;
    if (has_rest) MOOT_UNROLLED for (int i = 0; i < rows; i++) row[i] = decode<Unsigned>(row[i], rest);
    const Narrow turned = numbers<Narrow, int>() + size * (int)(sizeof(Key) / 4);
    MOOT_UNROLLED for (int i = rows - 1; i >= 0; i--) {
      if (i >= rows / 2) row[i] = (Keys)permute((Narrow)row[i], excess[i] ? turned : numbers<Narrow, int>());
      store(at + i * lanes - excess[i], row[i]);
    }
  }

  // The same in `count` plain registers.
  template <int count> MOOT_STEP void sort_singly(Key *at, int size, const MootCoding coding, bool is_encoded) {
    Key keys[count];
    MOOT_UNROLLED for (int i = 0; i < count; i++) {
      Key word = load_one(at + (i <= count / 2 || i < size ? i : 0));
      Key key = is_encoded ? word : encode<Bits>(word, coding);
      keys[i] = i <= count / 2 || i < size ? key : greatest;
    }
    sort_lanes<count>(keys);
    MOOT_UNROLLED for (int i = count - 1; i >= 0; i--)
      store(at + (i <= count / 2 || i < size ? i : 0), decode<Bits>(keys[i], coding));
  }

  template <int rows = most_rows> MOOT_STEP void choose_rows(Key *at, int size, const MootCoding &coding, bool is_encoded) {
    if constexpr (rows > 2)
      if (size <= rows / 2 * lanes) return choose_rows<rows / 2>(at, size, coding, is_encoded);
    sort_rows<rows>(at, size, coding, is_encoded);
  }

  MOOT_LANES_TARGET __attribute__((noinline)) static void sort_few(Key *at, Size size, const MootCoding &coding, bool is_encoded) {
    if (size >= lanes) return choose_rows(at, (int)size, coding, is_encoded);
    if (size > 8) {
      Key padded[lanes];
      store(padded, is_encoded ? Keys{} + greatest : decode<Unsigned>(Keys{} + greatest, coding));
      __builtin_memcpy(padded, (void *)at, size * sizeof(Key));
      sort_few(padded, lanes, coding, is_encoded);
      __builtin_memcpy((void *)at, padded, size * sizeof(Key));
    } else if (size > 4) {
      sort_singly<8>(at, (int)size, coding, is_encoded);
    } else if (size > 2) {
      sort_singly<4>(at, (int)size, coding, is_encoded);
    } else if (size > 0) {
      Key keys[2] = {load_one(at), load_one(at + size - 1)};
      for (Key &key : keys) key = is_encoded ? key : encode<Bits>(key, coding);
      order(keys[0], keys[1]);
      store(at + size - 1, decode<Bits>(keys[1], coding));
      store(at, decode<Bits>(keys[0], coding));
    }
  }

  // The range has a whole vector at least.
  MOOT_STEP void encode_all(Key *at, Size size, const MootCoding coding) {
    if (!coding.rotation && !coding.flips_if_negative && !coding.flips) return;
    Keys last = encode<Unsigned>(load(at + size - lanes), coding);
    for (Size i = 0; i < size - lanes; i += lanes) store(at + i, encode<Unsigned>(load(at + i), coding));
    store(at + size - lanes, last);
  }

  MOOT_STEP void fill(Key *at, Size size, Keys words) {
    for (Size i = 0; i < size - lanes; i += lanes) store(at + i, words);
    store(at + size - lanes, words);
  }

  // Both sides have room for a whole vector, of which each keeps its share.
  MOOT_STEP void deal(Keys words, const MootCoding coding, Keys pivot, Key *&left, Size &gap) {
    Size lows = arrange(words, encode<Unsigned>(words, coding), pivot);
    gap -= lanes;
    store(left, words);
    store(left + gap, words);
    left += lows;
  }

  // Puts the keys that are not above `limit` first, and counts them. A batch from each end waits in
  // registers, and the next batch always comes from the side that has less room.
  MOOT_STEP Size partition(Key *at, Size size, Key limit, const MootCoding coding) {
    Keys pivot = Keys{} + limit, waiting[2 * batch];
    Key *left = at, *from = at + batch * lanes, *to = at + size - batch * lanes;
    MOOT_UNROLLED for (int i = 0; i < batch; i++) {
      waiting[i] = load(at + i * lanes);
      waiting[batch + i] = load(to + i * lanes);
    }
    // The lanes that the odd keys leave empty count as low, and are then taken back.
    Size spare = size % lanes, gap = size - spare;
    Keys odd = numbers() < (Key)spare ? load(from) : decode<Unsigned>(Keys{} + least, coding);
    Size lows = arrange(odd, encode<Unsigned>(odd, coding), pivot) - (lanes - spare);
    store(left, odd);
    store(at + size - lanes, odd);
    left += lows, from += spare;
    for (; (to - from) % (batch * lanes); from += lanes) deal(load(from), coding, pivot, left, gap);
    while (from != to) {
      bool is_left = from - left <= batch * lanes;
      Key *next = is_left ? from : to - batch * lanes;
      from += is_left ? batch * lanes : 0;
      to -= is_left ? 0 : batch * lanes;
      // The two ends take turns at random, which the processor's own prefetching follows poorly.
      __UINTPTR_TYPE__ ahead = (__UINTPTR_TYPE__)next + (is_left ? 1 : -1) * fetched_ahead;
      MOOT_UNROLLED for (int i = 0; i < batch * bytes; i += 64) __builtin_prefetch((const void *)(ahead + i));
      Keys keys[batch];
      MOOT_UNROLLED for (int i = 0; i < batch; i++) keys[i] = load(next + i * lanes);
      MOOT_UNROLLED for (int i = 0; i < batch; i++) deal(keys[i], coding, pivot, left, gap);
    }
    MOOT_UNROLLED for (int i = 0; i < 2 * batch; i++) deal(waiting[i], coding, pivot, left, gap);
    return (Size)(left - at);
  }

  MOOT_STEP Keys median(const Key *at, Size step, const MootCoding coding) {
    Keys a = encode<Unsigned>(load(at), coding), b = encode<Unsigned>(load(at + step), coding);
    Keys c = encode<Unsigned>(load(at + 2 * step), coding);
    order(a, b), order(b, c), order(a, b);
    return b;
  }

  // A sorted vector of medians of nine.
  MOOT_STEP Keys sample(const Key *at, Size size, const MootCoding coding) {
    Size step = (size - lanes) / 8;
    Keys a = median(at, 3 * step, coding), b = median(at + step, 3 * step, coding);
    Keys c = median(at + 2 * step, 3 * step, coding);
    order(a, b), order(b, c), order(a, b);
    merge_lanes<1>(&b);
    return b;
  }

  // The words are encoded, and lie from `floor` to `ceiling`. After a lopsided split the next one halves that interval, so
  // no input takes more than a few passes for each bit of a key and of the size.
  MOOT_LANES_TARGET static void sort_range(Key *at, Size size, Key floor, Key ceiling, const MootCoding &coding) {
    for (bool is_lopsided = false; size > most_rows * lanes;) {
      Keys samples = sample(at, size, {});
      Key pivot = samples[lanes / 2];
      if (is_lopsided || samples[0] == samples[lanes - 1]) narrow(at, size, floor, ceiling);
      if (floor == ceiling) return fill(at, size, decode<Unsigned>(Keys{} + floor, coding));
      if (is_lopsided) pivot = (Key)((Bits)floor + ((Bits)ceiling - (Bits)floor) / 2);
      // A pivot that may be the greatest key goes to the right with its equals.
      else if (pivot == ceiling || (pivot == samples[lanes - 1] && pivot != samples[0])) pivot--;
      Size lows = partition(at, size, pivot, {}), highs = size - lows;
      is_lopsided = (lows < highs ? lows : highs) < size / 16;
      if (lows < highs) {
        sort_range(at, lows, floor, pivot, coding);
        at += lows, size = highs, floor = pivot + 1;
      } else {
        sort_range(at + lows, highs, pivot + 1, ceiling, coding);
        size = lows, ceiling = pivot;
      }
    }
    sort_few(at, size, coding, true);
  }

  // Makes the bounds the least and the greatest key, of more than a vector of keys.
  MOOT_STEP void narrow(const Key *at, Size size, Key &floor, Key &ceiling) {
    Keys ends[2] = {load(at + size - lanes), load(at + size - lanes)};
    for (const Key *end = at + size - lanes; at < end; at += lanes) {
      Keys keys = load(at);
      ends[0] = keys < ends[0] ? keys : ends[0];
      ends[1] = keys > ends[1] ? keys : ends[1];
    }
    floor = greatest, ceiling = least;
    for (int i = 0; i < lanes; i++) {
      floor = ends[0][i] < floor ? ends[0][i] : floor;
      ceiling = ends[1][i] > ceiling ? ends[1][i] : ceiling;
    }
  }

  MOOT_LANES_TARGET __attribute__((noinline)) static void sort(void *words, Size size, const MootCoding &coding) {
    Key *at = (Key *)words;
    if (size <= most_rows * lanes) return sort_few(at, size, coding, false);
    encode_all(at, size, coding);
    sort_range(at, size, least, greatest, coding);
  }

  // Most words are passed once or twice, so they are not stored encoded. Where pivots fail, the rest is sorted.
  MOOT_LANES_TARGET static void select(void *words, Size size, Size index, const MootCoding &coding) {
    Key *at = (Key *)words;
    for (int patience = 2; size > most_rows * lanes && patience > 0;) {
      Size lows = partition(at, size, sample(at, size, coding)[lanes / 2], coding), before = size;
      if (index < lows) size = lows;
      else at += lows, size -= lows, index -= lows;
      patience -= size > before - before / 16;
    }
    sort(at, size, coding);
  }
};

template <class Word, bool = sizeof(Word) == 4> struct SorterOf : Sorter<Narrow, int, unsigned> {};
template <class Word> struct SorterOf<Word, false> : Sorter<Wide, long long, unsigned long long> {};

}  // namespace MOOT_LANES

#undef MOOT_UNROLLED
#undef MOOT_STEP
#undef MOOT_LANES_TARGET
#undef MOOT_LANES
#endif
