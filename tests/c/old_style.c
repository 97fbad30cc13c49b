/*
 * Old-fashioned C: its own allocator, printf and pattern matcher, with declarations at the top of
 * each block, pointers for everything, and goto for the way out.
 */

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#define NIL ((char *)0)
#define UNITS 256
#define BUCKETS 7

typedef int (*sink_t)(int, void *);

union block {
	struct {
		union block *next;
		unsigned units;
	} h;
	long double alignment;
};

struct entry {
	struct entry *next;
	short count;
	char text[1];
};

extern union block arena[];
extern int allocations;
static char *take(unsigned), *digits(unsigned long, int, char *);
static void give_back(char *);
int format(sink_t, void *, const char *, va_list), say(const char *, ...);

union block arena[UNITS];
int allocations = 0;
static union block *holes = arena;
static struct entry *table[BUCKETS];

static char *
take(unsigned bytes)
{
	union block *p, **link;
	unsigned units = (bytes + sizeof *p - 1) / sizeof(union block) + 1;

	for (link = &holes; (p = *link) != 0; link = &p->h.next) {
		if (p->h.units < units)
			continue;
		if (p->h.units == units)
			*link = p->h.next;
		else
			p += p->h.units -= units, p->h.units = units;
		++allocations;
		return (char *)(p + 1);
	}
	return NIL;
}

static void
give_back(char *memory)
{
	union block *p = (union block *)(void *)memory - 1, *q, **link = &holes;

	while (*link && *link < p)
		link = &(**link).h.next;
	p->h.next = *link;
	*link = p;
	for (q = holes; q->h.next;)
		if (q + q->h.units == q->h.next) {
			q->h.units += q->h.next->h.units;
			q->h.next = q->h.next->h.next;
		} else
			q = q->h.next;
	allocations--;
}

static char *
digits(unsigned long n, int base, char *end)
{
	*--end = '\0';
	do
		*--end = "0123456789abcdef"[n % base];
	while (n /= base);
	return end;
}

int
format(sink_t put, void *state, const char *f, va_list ap)
{
	char buffer[8 * sizeof(long) + 2], *s;
	int c, base, width, left, written = 0;
	long n;

	while ((c = *f++)) {
		if (c != '%') {
literal:		written += (*put)(c, state);
			continue;
		}
		f += left = *f == '-';
		for (width = 0; (unsigned)(*f - '0') < 10;)
			width = 10 * width + *f++ - '0';
		base = 10;
		switch (c = *f++) {
		case 'c':
			c = va_arg(ap, int);
			/* FALLTHROUGH */
		default:
			goto literal;
		case 's':
			s = va_arg(ap, char *);
			break;
		case 'D':
			n = va_arg(ap, long);
			goto number;
		case 'f':
			n = (long)(va_arg(ap, double) * 100 + .5);
			goto number;
		case 'b': case 'o': case 'x':
			base = c == 'b' ? 2 : c == 'o' ? 010 : 0x10;
			/* FALLTHROUGH */
		case 'd':
			n = va_arg(ap, int);
number:			s = digits(n < 0 ? -(unsigned long)n : n, base, &buffer[sizeof buffer]);
			if (n < 0)
				*--s = '-';
		}
		for (width -= strlen(s); !left && width > 0; width--)
			written += put(' ', state);
		while (*s)
			written += put(*s++, state);
		while (width-- > 0)
			written += put(' ', state);
	}
	return written;
}

static int to_file(int c, void *file) { return putc(c, (FILE *)file) != EOF; }
static int to_text(int c, void *end) { return *(*(char **)end)++ = c, 1; }

int
say(const char *f, ...)
{
	va_list ap, again;
	char line[200], *end = line;
	int n;

	va_start(ap, f);
	va_copy(again, ap);
	n = format(to_file, stdout, f, ap) - format(&to_text, (void *)&end, f, again);
	va_end(again);
	va_end(ap);
	return n ? -1 : end - line;
}

static char *
concatenate(const char *first, ...)
{
	va_list ap;
	const char *s;
	char *result = NIL, *d = NIL;
	unsigned pass, size = 1;

	for (pass = 0; pass < 2; pass++) {
		if (pass && !(d = result = take(size)))
			goto out;
		va_start(ap, first);
		for (s = first; s; s = va_arg(ap, const char *))
			if (!pass)
				size += strlen(s);
			else
				while ((*d = *s++))
					d++;
		va_end(ap);
	}
out:
	return result;
}

static int
matches(const char *pattern, const char *s)
{
	for (;; pattern++, s++)
		switch (*pattern) {
		case '\0':
			return !*s;
		case '*':
			do
				if (matches(pattern + 1, s))
					return 1;
			while (*s++);
			return 0;
		default:
			if (*pattern == '?' ? !*s : *pattern != *s)
				return 0;
		}
}

/* The loop is unrolled, and entered in its middle. */
static void
copy(char *to, const char *from, int count)
{
	switch (count & 1)
		while (count > 0) {
	case 0:		*to++ = *from++, count--;
			/* FALLTHROUGH */
	case 1:		*to++ = *from++, count--;
		}
}

static struct entry **
find(const char *word)
{
	unsigned char h = 0;
	const char *s = word;
	struct entry **link;

	while (*s)
		h = (h << 3) ^ (h >> 5) ^ *s++;
	for (link = table + h % BUCKETS; *link && strcmp((*link)->text, word); link = &(*link)->next)
		;
	return link;
}

static int by_count(struct entry *a, struct entry *b) { return b->count - a->count; }
static int by_text(struct entry *a, struct entry *b) { return strcmp(a->text, b->text); }

static int (*ordering(int key))(struct entry *, struct entry *)
{
	static int (*const all[])(struct entry *, struct entry *) = { by_count, by_text };

	return *all[key == 't'];
}

int
main(int argc, char *argv[])
{
	struct entry *sorted[UNITS], **end = sorted, **p, **q, *e;
	char *text, *word;
	const char *key;
	int i;

	arena->h.units = sizeof arena / sizeof *arena;
	i = say("[%5d|%-5d|%x|%o|%b|%D|%f|%c%%]\n", -42, 7, 255, 8, 10, 1L << 30, 2.718f, 'z');
	say("%d characters, %d argument, %s\n", i, argc, argv[argc] ? "more" : "no more");

	text = concatenate("the mill and the millpond, ", "the miller ", "and the mole", NIL);
	for (word = strtok(text, " ,"); word != NULL; word = strtok(NIL, " ,")) {
		if (!*(p = find(word))) {
			i = strlen(word) + 1;
			*end++ = *p = e = (struct entry *)(void *)take(sizeof(struct entry) + i);
			e->next = 0, e->count = 0;
			copy(e->text, word, i);
		}
		p[0]->count++;
	}
	give_back(text);

	for (key = "tc"; *key; key++) {
		for (p = sorted + 1; p < end; p++) {
			for (e = *(q = p); q > sorted && ordering(*key)(q[-1], e) > 0; --q)
				*q = q[-1];
			*q = e;
		}
		for (p = sorted; p < end; ++p)
			say("%s:%d%s", (*p)->text, (*p)->count, matches("m?l*l*", (*p)->text) ? "! " : " ");
		say("\n");
	}

	while (end > sorted)
		give_back((char *)*--end);
	say("%d blocks in use, %d units in the first hole\n", allocations, (int)holes->h.units);
	return allocations != 0;
}
