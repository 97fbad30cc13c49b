#ifndef COUNTER_H
#define COUNTER_H
#define COUNTER_API(result) extern result
typedef struct counter counter;
typedef void (*counter_visit)(void *restrict context, int count);
COUNTER_API(counter *) counter_new(int start);
COUNTER_API(void) counter_show(const counter *it, counter_visit visit);
extern int counters_made;
#endif
