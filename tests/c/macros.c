/* A stack machine and its containers, nearly all of them made by the preprocessor. */

#include <limits.h>
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define QUOTE_(...) #__VA_ARGS__
#define QUOTE(...) QUOTE_(__VA_ARGS__)
#define JOIN_(a, b) a##b
#define JOIN(a, b) JOIN_(a, b)
#define UNIQUE(stem) JOIN(stem, __LINE__)
#define LENGTH(array) (sizeof(array) / sizeof((array)[0]))
#define OWNER(pointer, type, member) ((type *)((char *)(pointer) - offsetof(type, member)))
#define MAX(a, b) ((a) < (b) ? (b) : (a))
#define SWAP(type, a, b) do { type kept_ = (a); (a) = (b); (b) = kept_; } while (0)
#define REPEAT(times) for (int UNIQUE(turn) = (times); UNIQUE(turn) > 0; UNIQUE(turn)--)
#define UNLESS(condition) if (!(condition))

#define FIFTH(a, b, c, d, e, ...) e
#define COUNT(...) FIFTH(__VA_ARGS__, 4, 3, 2, 1, 0)
#define EACH_1(action, x) action(x)
#define EACH_2(action, x, ...) action(x) EACH_1(action, __VA_ARGS__)
#define EACH_3(action, x, ...) action(x) EACH_2(action, __VA_ARGS__)
#define EACH_4(action, x, ...) action(x) EACH_3(action, __VA_ARGS__)
#define EACH(action, ...) JOIN(EACH_, COUNT(__VA_ARGS__))(action, __VA_ARGS__)

#ifndef VERBOSITY
#  define VERBOSITY 1
#endif

#if VERBOSITY > 1 || defined TRACE
#  define TRACE_LINE(...) printf(__VA_ARGS__)
#elif defined(VERBOSITY) && (VERBOSITY << 1 | 1) == 3 && 'a' + 1 == 'b'
#  define TRACE_LINE(...) ((void)0)
#else
#  error "VERBOSITY must be 1 or more"
#endif

#if UINT_MAX >= 0xFFFFFFFF && -1 > 0u
typedef int word;
#else
typedef long word;
#endif

static int failures;

#define CHECK(condition)                                                                \
  do {                                                                                  \
    int holds = !!(condition);                                                          \
    printf("%s:%d: %s %s\n", __func__, __LINE__, #condition, holds ? "holds" : "FAILS"); \
    failures += !holds;                                                                 \
  } while (0)

/* A growing array of any type. */
#define DEFINE_STACK(name, type)                                                      \
  typedef struct name {                                                               \
    type *items;                                                                      \
    size_t count, room;                                                               \
  } name##_t;                                                                         \
  static type *name##_push(name##_t *stack, type item) {                              \
    if (stack->count == stack->room) {                                                \
      stack->room = MAX(stack->room * 2, 4u);                                         \
      stack->items = (type *)realloc(stack->items, stack->room * sizeof(type));       \
    }                                                                                 \
    stack->items[stack->count] = item;                                                \
    return &stack->items[stack->count++];                                             \
  }                                                                                   \
  static type name##_pop(name##_t *stack) { return stack->items[--stack->count]; }

/* A ring whose links lie inside its members. */
struct link { struct link *next, *previous; };
#define RING(name) struct link name = {&name, &name}
#define RING_ADD(ring, item) \
  ((item)->next = (ring), (item)->previous = (ring)->previous, (ring)->previous = (ring)->previous->next = (item))
#define RING_EACH(item, ring, type, member) \
  for (type *item = OWNER((ring)->next, type, member); &item->member != (ring); \
       item = OWNER(item->member.next, type, member))

/* A function that goes on where it left off. */
#define RESUME(state) switch (state) { case 0:
#define YIELD(state, value) do { (state) = __LINE__; return (value); case __LINE__:; } while (0)
#define FINISH }

#define BINARY_OPERATIONS(X) X(ADD, +) X(SUB, -) X(MUL, *) X(REM, %) X(LESS, <) X(SAME, ==)
#define OTHER_OPERATIONS(X) X(PUSH, 1) X(LOAD, 1) X(STORE, 1) X(JUMP, 1) X(SKIP, 1) X(EMIT, 0) X(HALT, 0)

enum operation {
#define X(name, unused) OP_##name,
  BINARY_OPERATIONS(X) OTHER_OPERATIONS(X)
#undef X
  OPERATIONS
};

static struct description {
  const char *name, *sign;
  unsigned char operands;
  unsigned uses;
  struct link link;
} descriptions[OPERATIONS] = {
#define X(name, sign) {#name, " (" #sign ")", 0, 0, {0, 0}},
  BINARY_OPERATIONS(X)
#undef X
#define X(name, operands) {#name, "", operands, 0, {0, 0}},
  OTHER_OPERATIONS(X)
#undef X
};

typedef struct { enum operation operation; word operand; } instruction;
typedef char instructions_are_small[sizeof(instruction) <= 16 ? 1 : -1];

DEFINE_STACK(words, word)
DEFINE_STACK(code, instruction)

static void run(const code_t *program, words_t *output) {
  words_t stack = {0, 0, 0};
  word variables['z' - 'a' + 1] = {0};
#define VARIABLE variables[now.operand - 'a']
  for (size_t next = 0;;) {
    instruction now = program->items[next++];
    descriptions[now.operation].uses++;
    TRACE_LINE("%s\n", descriptions[now.operation].name);
    switch (now.operation) {
#define X(name, sign) \
    case OP_##name: { word b = words_pop(&stack), a = words_pop(&stack); words_push(&stack, a sign b); } break;
      BINARY_OPERATIONS(X)
#undef X
    case OP_PUSH: words_push(&stack, now.operand); break;
    case OP_LOAD: words_push(&stack, VARIABLE); break;
    case OP_STORE: VARIABLE = words_pop(&stack); break;
    case OP_JUMP: next = now.operand; break;
    case OP_SKIP: UNLESS(words_pop(&stack)) next = now.operand; break;
    case OP_EMIT: words_push(output, words_pop(&stack)); break;
    default: free(stack.items); return;
    }
  }
}

static size_t assemble(code_t *program, enum operation operation, word operand) {
  instruction made = {operation, operand};
  return code_push(program, made) - program->items;
}

#define DO_1(name) assemble(&program, OP_##name, 0)
#define DO_2(name, operand) assemble(&program, OP_##name, operand)
#define DO(...) JOIN(DO_, COUNT(__VA_ARGS__))(__VA_ARGS__)
#define STEP(arguments) DO arguments;
#define WHILE(...)                                                                   \
  for (size_t top = program.count, exit_ = (__VA_ARGS__, DO(SKIP)), once = 1; once--; \
       DO(JUMP, top), program.items[exit_].operand = program.count)

static void test_machine(void) {
  code_t program = {0, 0, 0};
  words_t output = {0, 0, 0};
  EACH(STEP, (PUSH, 1), (STORE, 'x'))
  WHILE(DO(LOAD, 'i'), DO(PUSH, 12), DO(LESS)) {
    EACH(STEP, (LOAD, 'x'), (PUSH, 7), (MUL))
    EACH(STEP, (PUSH, 13), (REM), (STORE, 'x'))
    EACH(STEP, (LOAD, 'x'), (EMIT))
    EACH(STEP, (LOAD, 'i'), (PUSH, -1), (SUB), (STORE, 'i'))
  }
  DO(HALT);
  run(&program, &output);
  for (size_t i = 0; i < output.count / 2; i++) SWAP(word, output.items[i], output.items[output.count - 1 - i]);
  REPEAT(11) printf("%d ", (int)words_pop(&output));
  CHECK(output.count == 1 && words_pop(&output) == 1);
  CHECK(code_pop(&program).operation == OP_HALT);
  free(program.items), free(output.items);
}

static void test_ring(void) {
  RING(used);
  for (size_t i = 0; i < LENGTH(descriptions); i++)
    if (descriptions[i].uses) RING_ADD(&used, &descriptions[i].link);
  RING_EACH(it, &used, struct description, link)
    printf("%s%s/%d ran %u times\n", it->name, it->sign, it->operands, it->uses);
  CHECK(OWNER(used.previous, struct description, link) == &descriptions[OP_HALT]);
}

static int next_factor(void) {
  static int state, rest = 2 * 2 * 3 * 17 * 101, factor;
  RESUME(state)
  for (factor = 2; rest > 1; factor++)
    for (; rest % factor == 0; rest /= factor) YIELD(state, factor);
  FINISH
  return 0;
}

#define NOTHING
#define LATER(name) name NOTHING
#define RESCAN(...) __VA_ARGS__
#define TWICE(x) (2 * (x))
#define level (level + 1)

static void test_rescanning(void) {
  CHECK(strcmp(QUOTE(LATER(TWICE)(4)), "(2 * (4))") == 0 || RESCAN(LATER(TWICE)(4)) == 8);
  CHECK(COUNT((a, b), "c, d", ',') == 3);
  CHECK(JOIN(0x, 1F) + JOIN(1, e2) == 131 && JOIN(, 5) == JOIN(5, ));
  puts(QUOTE(level   "a\tb"   '\\'  /* gone */  TWICE(TWICE) TWICE));
}

#define SHOW_SIZE(type) printf("%s:%u ", #type, (unsigned)sizeof(type));

int main(void) {
#define RUN(name) test_##name();
  EACH(RUN, machine, ring, rescanning)
  for (int factor; (factor = next_factor()) != 0;) printf("%d ", factor);
  EACH(SHOW_SIZE, unsigned short, instruction, instructions_are_small, char (*)[3])
  putchar('\n');
  return failures;
}
