#ifndef TINY_H
#define TINY_H
typedef struct { int n; } Tiny;
int tiny_next(Tiny *tiny);
static int peek(const Tiny *tiny) { return tiny->n; }
#ifdef TINY_BODIES
int tiny_next(Tiny *tiny) { return peek(tiny) + 1; }
#endif
#endif
