// A group in up to 64 pages of neurons, and sets of pages as the bits of a word.
//
// An update that changed nothing in a page will change nothing there again, and a threshold that nobody crossed will
// not be crossed, until something writes to that page. So the page sleeps until then. access.py says where that holds.
#ifndef CROSSBAR_PAGES_H
#define CROSSBAR_PAGES_H

#include "brianlib/search.h"

namespace crossbar {

typedef uint64_t Pages;
const Pages ALL_PAGES = ~Pages(0);

constexpr size_t page_size(size_t neurons) { return neurons ? (neurons + 64 * LANES - 1) / (64 * LANES) * LANES : 1; }

// A size of 0 stands for a group whose size is not known beforehand.
inline Pages page_of(size_t neuron, size_t neurons) {
    return neurons ? Pages(1) << neuron / page_size(neurons) : ALL_PAGES;
}

// Calls visit(first, count) for each of the pages, in rising order, and returns those for which it gave true.
template <int N, class Visit>
CROSSBAR_INLINE inline Pages visit_pages(Pages pages, Visit visit) {
    const int SIZE = page_size(N), WHOLE = N / SIZE;
    Pages result = 0;
    for (Pages left = pages & ALL_PAGES >> (64 - WHOLE); left; left &= left - 1) {
        const int page = __builtin_ctzll(left);
        result |= Pages(visit(page * SIZE, SIZE)) << page;
    }
    if (N % SIZE && pages >> WHOLE % 64 & 1) result |= Pages(visit(WHOLE * SIZE, N % SIZE)) << WHOLE % 64;
    return result;
}

// The same as find, in a page as visit_pages gives it.
template <int N, class Condition>
CROSSBAR_INLINE inline int find_in_page(Condition holds, int32_t* found, const int first, const int size) {
    const int SIZE = page_size(N);
    return size == SIZE ? find<SIZE>(holds, found, first) : find<N % SIZE>(holds, found, first);
}

// The same as find, in the pages that are awake. Those without a crossing fall asleep.
template <int N, class Condition>
CROSSBAR_INLINE inline int find_awake(Condition holds, int32_t* found, Pages& awake) {
    int count = 0;
    if (awake)
        awake = visit_pages<N>(awake, [&](const int first, const int size) CROSSBAR_INLINE -> bool {
            const int before = count;
            count += find_in_page<N>(holds, found + count, first, size);
            return count > before;
        });
    return count;
}

}  // namespace crossbar

#endif
