/* A small Lisp: tagged unions, a mark-and-sweep heap, setjmp for errors, a table of primitives. */

#include <ctype.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef enum { FREE, NUMBER, SYMBOL, PAIR, PRIMITIVE, CLOSURE } Tag;

typedef struct Cell Cell;
typedef Cell *Primitive(Cell *arguments);

struct Cell {
  Tag tag : 4;
  unsigned marked : 1;
  union {
    long number;
    char name[16];
    struct { Cell *head, *tail; } pair;
    struct { Cell *code, *scope; } closure;
    Primitive *call;
  };
};

enum { HEAP_CELLS = 1 << 16 };

static Cell heap[HEAP_CELLS], *spare, *symbols, *globals, *truth;
static jmp_buf recovery;
static const char *cursor;

#define HEAD(cell) (expect(cell, PAIR)->pair.head)
#define TAIL(cell) (expect(cell, PAIR)->pair.tail)
#define SECOND(cell) HEAD(TAIL(cell))

__attribute__((noreturn)) static void fail(const char *format, ...) {
  va_list rest;
  va_start(rest, format);
  fputs("error: ", stdout);
  vprintf(format, rest);
  va_end(rest);
  putchar('\n');
  longjmp(recovery, 1);
}

static Cell *expect(Cell *cell, Tag tag) {
  static const char *const names[] = {"nothing", "a number", "a symbol", "a pair", "a primitive", "a closure"};
  if (!cell || cell->tag != tag) fail("expected %s, found %s", names[tag], cell ? names[cell->tag] : "()");
  return cell;
}

static void mark(Cell *cell) {
  while (cell && !cell->marked) {
    cell->marked = 1;
    switch (cell->tag) {
    case PAIR: mark(cell->pair.head); cell = cell->pair.tail; continue;
    case CLOSURE: mark(cell->closure.code); cell = cell->closure.scope; continue;
    default: return;
    }
  }
}

/* Runs between top-level forms, when the only roots are the globals. */
static int collect(void) {
  int live = 0;
  mark(symbols), mark(globals);
  spare = NULL;
  for (Cell *cell = heap + HEAP_CELLS; cell-- != heap;) {
    if (cell->marked) {
      cell->marked = 0, live++;
    } else {
      cell->tag = FREE;
      cell->pair.tail = spare;
      spare = cell;
    }
  }
  return live;
}

static Cell *make(Tag tag) {
  Cell *cell = spare;
  if (!cell) fail("out of cells");
  spare = cell->pair.tail;
  cell->tag = tag;
  return cell;
}

static Cell *cons(Cell *head, Cell *tail) {
  Cell *cell = make(PAIR);
  cell->pair.head = head, cell->pair.tail = tail;
  return cell;
}

static Cell *number(long value) {
  Cell *cell = make(NUMBER);
  cell->number = value;
  return cell;
}

static Cell *intern(const char *name) {
  Cell *cell;
  for (cell = symbols; cell; cell = TAIL(cell))
    if (!strcmp(HEAD(cell)->name, name)) return HEAD(cell);
  cell = make(SYMBOL);
  snprintf(cell->name, sizeof cell->name, "%s", name);
  symbols = cons(cell, symbols);
  return cell;
}

static int peek(void) {
  while (isspace((unsigned char)*cursor)) ++cursor;
  return *cursor;
}

static Cell *parse(void) {
  char word[sizeof ((Cell *)0)->name], *end;
  size_t length;
  switch (peek()) {
  case '\0': fail("the text ends early");
  case ')': cursor++; fail("a stray `%c`", ')');
  case '\'': cursor++; return cons(intern("quote"), cons(parse(), NULL));
  case '(': {
    Cell *list = NULL, **last = &list;
    for (cursor++; peek() != ')'; last = &(*last)->pair.tail) *last = cons(parse(), NULL);
    cursor++;
    return list;
  }
  }
  length = strcspn(cursor, " \n()");
  snprintf(word, sizeof word, "%.*s", (int)length, cursor);
  cursor += length;
  long value = strtol(word, &end, 0);
  return *end ? intern(word) : number(value);
}

static void show(const Cell *cell) {
  if (!cell) {
    printf("()");
  } else if (cell->tag == PAIR) {
    for (char before = '('; cell && cell->tag == PAIR; before = ' ', cell = cell->pair.tail) {
      putchar(before);
      show(cell->pair.head);
    }
    if (cell) printf(" . "), show(cell);
    putchar(')');
  } else if (cell->tag == NUMBER) {
    printf("%ld", cell->number);
  } else {
    fputs(cell->tag == SYMBOL ? cell->name : "<function>", stdout);
  }
}

static Cell *lookup(Cell *name, Cell *scope) {
  Cell *scopes[] = {scope, globals};
  for (size_t i = 0; i < sizeof scopes / sizeof *scopes; i++)
    for (Cell *rest = scopes[i]; rest; rest = TAIL(rest))
      if (HEAD(HEAD(rest)) == name) return TAIL(HEAD(rest));
  fail("%s is not defined", name->name);
}

static Cell *evaluate(Cell *form, Cell *scope) {
  Cell *function, *arguments, **last, *rest;
again:
  if (!form || form->tag == NUMBER) return form;
  if (form->tag == SYMBOL) return lookup(form, scope);
  rest = TAIL(form);
  if (HEAD(form) == intern("quote")) return HEAD(rest);
  if (HEAD(form) == intern("if")) {
    form = evaluate(HEAD(rest), scope) ? SECOND(rest) : SECOND(TAIL(rest));
    goto again;
  }
  if (HEAD(form) == intern("define")) {
    Cell *value = evaluate(SECOND(rest), scope);
    globals = cons(cons(HEAD(rest), value), globals);
    return HEAD(rest);
  }
  if (HEAD(form) == intern("lambda")) {
    function = make(CLOSURE);
    function->closure.code = rest, function->closure.scope = scope;
    return function;
  }
  function = evaluate(HEAD(form), scope);
  for (arguments = NULL, last = &arguments; rest; rest = TAIL(rest), last = &TAIL(*last))
    *last = cons(evaluate(HEAD(rest), scope), NULL);
  if (function && function->tag == PRIMITIVE) return (*function->call)(arguments);
  scope = expect(function, CLOSURE)->closure.scope;
  for (rest = HEAD(function->closure.code); rest; rest = TAIL(rest), arguments = TAIL(arguments))
    scope = cons(cons(HEAD(rest), HEAD(arguments)), scope);
  form = SECOND(function->closure.code);
  goto again;
}

static Primitive add, subtract, multiply, less, first, others, join;

static const struct {
  const char *name;
  Primitive *call;
} primitives[] = {
    {"+", add}, {"-", subtract}, {"*", &multiply}, {"<", less}, {"car", first}, {"cdr", others}, {"cons", join},
    {0},
};

#define LEFT expect(HEAD(arguments), NUMBER)->number
#define RIGHT expect(SECOND(arguments), NUMBER)->number

static Cell *add(Cell *arguments) { return number(LEFT + RIGHT); }
static Cell *subtract(Cell *arguments) { return number(LEFT - RIGHT); }
static Cell *multiply(Cell *arguments) { return number(LEFT * RIGHT); }
static Cell *less(Cell *arguments) { return LEFT < RIGHT ? truth : NULL; }
static Cell *first(Cell *arguments) { return HEAD(HEAD(arguments)); }
static Cell *others(Cell *arguments) { return TAIL(HEAD(arguments)); }
static Cell *join(Cell *arguments) { return cons(HEAD(arguments), SECOND(arguments)); }

static const char program[] =
    "(define fact (lambda (n) (if (< n 2) 1 (* n (fact (- n 1))))))\n"
    "(fact 20)\n"
    "(define map (lambda (f l) (if l (cons (f (car l)) (map f (cdr l))) ())))\n"
    "(define adder (lambda (k) (lambda (x) (+ x k))))\n"
    "(map (adder 0x10) '(1 2 -3 010))\n"
    "(define count (lambda (n sum) (if (< n 1) sum (count (- n 1) (+ sum n)))))\n"
    "(count 1000 0) (count 100000 0)\n"
    "(cons 'a (cons '(b c) 7)) (car 5) (nothing 1) ) (map fact '(3 4 5)) (1";

int main(void) {
  collect();
  truth = intern("yes");
  for (int i = 0; primitives[i].name; i++) {
    Cell *cell = make(PRIMITIVE);
    cell->call = primitives[i].call;
    globals = cons(cons(intern(primitives[i].name), cell), globals);
  }
  for (cursor = program; peek(); printf("  [%d cells]\n", collect()))
    if (setjmp(recovery) == 0) show(evaluate(parse(), NULL));
  return EXIT_SUCCESS;
}
