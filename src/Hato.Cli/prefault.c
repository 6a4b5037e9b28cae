// A position-independent binary unpacks the runtime's tables, several MB of them, into fresh memory at every start.
// Asking for all of those pages at once costs far less than a fault for each. A kernel that cannot do so ignores it.
#include <stdint.h>
#include <sys/mman.h>
#include <unistd.h>

#ifndef MADV_POPULATE_WRITE
#define MADV_POPULATE_WRITE 23
#endif

extern char __bss_start[], _end[];

__attribute__((constructor)) static void prefault(void)
{
  uintptr_t start = (uintptr_t)__bss_start & -(uintptr_t)getpagesize();
  size_t length = (uintptr_t)_end - start;
  madvise((void *)start, length, MADV_HUGEPAGE);
  madvise((void *)start, length, MADV_POPULATE_WRITE);
}
