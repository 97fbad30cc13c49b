// Stands in front of glibc's allocator, which every contestant uses, to find the peak of live bytes.
#include "heap_meter.h"

#include <malloc.h>

#include <cerrno>

HeapMeter heap_meter;

static void *counted(void *block) {
  if (heap_meter.is_on) {
    heap_meter.live += long(malloc_usable_size(block));
    if (heap_meter.live > heap_meter.peak) heap_meter.peak = heap_meter.live;
  }
  return block;
}

static void *uncounted(void *block) {
  if (heap_meter.is_on) heap_meter.live -= long(malloc_usable_size(block));
  return block;
}

extern "C" {
void *__libc_malloc(size_t);
void *__libc_calloc(size_t, size_t);
void *__libc_realloc(void *, size_t);
void *__libc_memalign(size_t, size_t);
void __libc_free(void *);

void *malloc(size_t size) noexcept { return counted(__libc_malloc(size)); }
void *calloc(size_t count, size_t size) noexcept { return counted(__libc_calloc(count, size)); }
void *realloc(void *block, size_t size) noexcept {
  return counted(__libc_realloc(uncounted(block), size));
}
void *aligned_alloc(size_t alignment, size_t size) noexcept {
  return counted(__libc_memalign(alignment, size));
}
int posix_memalign(void **block, size_t alignment, size_t size) noexcept {
  *block = aligned_alloc(alignment, size);
  return *block ? 0 : ENOMEM;
}
void free(void *block) noexcept { __libc_free(uncounted(block)); }
}
