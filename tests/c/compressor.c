// LZ77 followed by canonical Huffman codes: fixed-width integers, shifts, tables and qsort.

#include <assert.h>
#include <inttypes.h>
#include <limits.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
  WINDOW_BITS = 12,
  WINDOW = 1 << WINDOW_BITS,
  SHORTEST = 3,
  LONGEST = SHORTEST + 31,
  END = UCHAR_MAX + 1,
  SYMBOLS = END + 1 + (LONGEST - SHORTEST + 1),
  LENGTH_BITS = 5,
  DEEPEST = (1 << LENGTH_BITS) - 1,
};

typedef struct {
  uint8_t *data;
  size_t size, room;
} Bytes;

typedef struct {
  Bytes *bytes;
  size_t next;
  uint64_t held;
  unsigned count;
} Bits;

typedef struct {
  uint16_t symbol, distance;
} Token;

typedef struct Node {
  uint32_t weight;
  int16_t symbol;
  struct Node *parent;
} Node;

static void append(Bytes *bytes, uint8_t byte) {
  if (bytes->size == bytes->room) {
    bytes->room += bytes->room / 2 + 16;
    bytes->data = (uint8_t *)realloc(bytes->data, bytes->room * sizeof *bytes->data);
    assert(bytes->data != NULL && "out of memory");
  }
  bytes->data[bytes->size++] = byte;
}

static void put(Bits *bits, uint32_t value, unsigned width) {
  bits->held = bits->held << width | value;
  for (bits->count += width; bits->count >= CHAR_BIT;)
    append(bits->bytes, (uint8_t)(bits->held >> (bits->count -= CHAR_BIT)));
}

static uint32_t get(Bits *bits, unsigned width) {
  for (; bits->count < width; bits->count += 8) bits->held = bits->held << 8 | bits->bytes->data[bits->next++];
  bits->count -= width;
  return bits->held >> bits->count & ((UINT64_C(1) << width) - 1);
}

static uint32_t checksum(const void *start, size_t size) {
  static uint32_t table[256];
  static bool ready = false;
  if (!ready) {
    for (uint32_t i = 0; i < 256; i++) {
      uint32_t value = i;
      for (int k = 8; k--;) value = value >> 1 ^ (-(value & 1) & 0xEDB88320u);
      table[i] = value;
    }
    ready = true;
  }
  uint32_t sum = ~0u;
  for (const unsigned char *at = (const unsigned char *)start; size--; at++) sum = table[(sum ^ *at) & 0xff] ^ sum >> 8;
  return ~sum;
}

static inline unsigned hash(const uint8_t at[SHORTEST]) {
  return (at[0] << 16 | at[1] << 8 | at[2]) * 2654435761u >> (32 - 10);
}

static size_t find_matches(const Bytes *input, Token *__restrict tokens) {
  int32_t newest[1 << 10], older[WINDOW];
  const uint8_t *const data = input->data;
  size_t count = 0;
  memset(newest, -1, sizeof newest);
  for (size_t at = 0; at < input->size;) {
    size_t best = 1, left = input->size - at, limit = left < LONGEST ? left : (size_t)LONGEST;
    Token token = {data[at], 0};
    for (int32_t from = left >= SHORTEST ? newest[hash(&data[at])] : -1; from >= 0 && at - from < WINDOW;
         from = older[from % WINDOW]) {
      size_t length = 0;
      while (length < limit && data[from + length] == data[at + length]) ++length;
      if (length >= SHORTEST && length > best) {
        best = length;
        token.symbol = END + 1 + length - SHORTEST;
        token.distance = at - from;
      }
    }
    tokens[count++] = token;
    for (; best--; at++) {
      if (input->size - at < SHORTEST) continue;
      int32_t *slot = newest + hash(data + at);
      older[at & (WINDOW - 1)] = *slot;
      *slot = (int32_t)at;
    }
  }
  tokens[count].symbol = END, tokens[count].distance = 0;
  return count + 1;
}

static int lighter(const void *left, const void *right) {
  const Node *a = (const Node *)left, *b = (const Node *)right;
  return a->weight != b->weight ? (a->weight > b->weight) - (a->weight < b->weight) : a->symbol - b->symbol;
}

// The sorted leaves and the joined nodes are two queues, each in rising order.
static void choose_lengths(const uint32_t counts[SYMBOLS], uint8_t (*lengths)[SYMBOLS]) {
  Node nodes[2 * SYMBOLS], *end = nodes;
  for (int16_t symbol = 0; symbol < SYMBOLS; symbol++) {
    Node leaf = {.weight = counts[symbol], .symbol = symbol, .parent = NULL};
    if (leaf.weight) *end++ = leaf;
  }
  qsort(nodes, end - nodes, sizeof(Node), lighter);
  Node *const leaves_end = end, *leaf = nodes, *joined = end;
  for (ptrdiff_t steps = leaves_end - nodes - 1; steps > 0; steps--, end++) {
    end->weight = 0, end->parent = NULL;
    for (int side = 0; side < 2; side++) {
      bool takes_leaf = leaf < leaves_end && (joined == end || leaf->weight <= joined->weight);
      Node *child = takes_leaf ? leaf++ : joined++;
      child->parent = end;
      end->weight += child->weight;
    }
  }
  memset(*lengths, 0, sizeof *lengths);
  for (leaf = nodes; leaf != leaves_end; leaf++) {
    uint8_t *length = &(*lengths)[leaf->symbol];
    for (const Node *up = leaf->parent; up; up = up->parent) ++*length;
    *length += !*length;
  }
}

static void assign_codes(const uint8_t lengths[], uint32_t codes[]) {
  uint32_t next = 0;
  for (int length = 1; length <= DEEPEST; length++, next <<= 1)
    for (int symbol = 0; symbol < SYMBOLS; symbol++)
      if (lengths[symbol] == length) codes[symbol] = next++;
}

static Bytes compress(const Bytes *input) {
  Bytes output = {0};
  Bits bits = {&output, 0, 0, 0};
  Token *tokens = (Token *)calloc(input->size + 1, sizeof(Token));
  size_t count = find_matches(input, tokens);
  uint32_t counts[SYMBOLS] = {0}, codes[SYMBOLS];
  uint8_t lengths[SYMBOLS];
  for (size_t i = 0; i < count; i++) counts[tokens[i].symbol]++;
  choose_lengths(counts, &lengths);
  assign_codes(lengths, codes);
  for (int symbol = 0; symbol < SYMBOLS; symbol++) put(&bits, lengths[symbol], LENGTH_BITS);
  for (const Token *token = tokens; token < &tokens[count]; token++) {
    put(&bits, codes[token->symbol], lengths[token->symbol]);
    if (token->symbol > END) put(&bits, token->distance, WINDOW_BITS);
  }
  put(&bits, 0, 7);
  free(tokens);
  return output;
}

static Bytes expand(Bytes packed) {
  Bytes output = {NULL, 0, 0};
  Bits bits = {.bytes = &packed};
  uint8_t lengths[SYMBOLS];
  uint16_t in_order[SYMBOLS], *slot = in_order, of_length[DEEPEST + 1] = {0};
  for (int symbol = 0; symbol < SYMBOLS; symbol++) of_length[lengths[symbol] = get(&bits, LENGTH_BITS)]++;
  for (int length = 1; length <= DEEPEST; length++)
    for (int symbol = 0; symbol < SYMBOLS; symbol++)
      if (lengths[symbol] == length) *slot++ = symbol;
  for (;;) {
    uint32_t rank = 0, skipped = 0;
    for (int length = 1; (rank = rank << 1 | get(&bits, 1)) >= of_length[length]; length++)
      rank -= of_length[length], skipped += of_length[length];
    unsigned symbol = in_order[skipped + rank];
    if (symbol == END) return output;
    if (symbol < END) {
      append(&output, symbol);
      continue;
    }
    size_t distance = get(&bits, WINDOW_BITS), length = symbol - END - 1 + SHORTEST;
    do append(&output, output.data[output.size - distance]);
    while (--length);
  }
}

static uint64_t random_bits(uint64_t *state) {
  *state ^= *state << 13, *state ^= *state >> 7;
  return *state ^= *state << 17;
}

int main(void) {
  static const char *const words[] = {"salt ", "marsh ", "heron ", "tide\n", "reed ", "\xff\376\t"};
  const char kinds[][8] = {"empty", "words", "noise", "runs"};
  uint64_t state = 0x9E3779B97F4A7C15ULL;
  int failures = 0;
  for (size_t kind = 0; kind < sizeof kinds / sizeof kinds[0]; kind++) {
    Bytes input = {0};
    while (kind && input.size < 20000) {
      uint64_t dice = random_bits(&state);
      switch (kinds[kind][0]) {
      case 'w':
        for (const char *at = words[dice % 6]; *at;) append(&input, *at++);
        break;
      case 'n': append(&input, dice >> 56); break;
      default:
        for (int run = dice & 0177; run >= 0; run--) append(&input, "xyz"[dice % 3]);
      }
    }
    Bytes packed = compress(&input), back = expand(packed);
    bool same = back.size == input.size && (!back.size || !memcmp(back.data, input.data, back.size));
    printf("%-6s %6zu -> %6zu  %08" PRIx32 " %08" PRIX32 " %s\n", kinds[kind], input.size, packed.size,
           checksum(input.data, input.size), checksum(packed.data, packed.size), same ? "same" : "DIFFERENT");
    failures += !same;
    free(input.data), free(packed.data), free(back.data);
  }
  return failures;
}
