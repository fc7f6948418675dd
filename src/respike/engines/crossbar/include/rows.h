// The commonest pathway, `x_post += w * factor`, on a matrix: a sum of its rows.
#ifndef CROSSBAR_ROWS_H
#define CROSSBAR_ROWS_H

#include "brianlib/crossbar.h"

namespace crossbar {

#if defined(__AVX512F__)
const int VECTOR_BYTES = 64;
#elif defined(__AVX__)
const int VECTOR_BYTES = 32;
#else
const int VECTOR_BYTES = 16;
#endif

constexpr int widest(int count, int lanes) { return lanes <= count ? lanes : widest(count, lanes / 2); }

// N sums that stay in registers, as the widest vectors that they fill.
template <class T, int N>
struct Sums {
    static const int WIDTH = widest(N, VECTOR_BYTES / sizeof(T));
    typedef T Vector __attribute__((vector_size(WIDTH * sizeof(T))));
    Vector first;
    Sums<T, N - WIDTH> rest;

    CROSSBAR_INLINE inline void load(const T* from) {
        Vector part;
        std::memcpy(&part, from, sizeof part);
        first = part, rest.load(from + WIDTH);
    }
    CROSSBAR_INLINE inline void add(const T* row, T factor) {
        Vector part;
        std::memcpy(&part, row, sizeof part);
        first += part * factor, rest.add(row + WIDTH, factor);
    }
    CROSSBAR_INLINE inline void store(T* to) const {
        const Vector part = first;
        std::memcpy(to, &part, sizeof part), rest.store(to + WIDTH);
    }
};

template <class T>
struct Sums<T, 0> {
    void load(const T*) {}
    void add(const T*, T) {}
    void store(T*) const {}
};

template <int COLUMNS, int COUNT, class T, class Factor>
CROSSBAR_INLINE inline void add_tile(T* targets, const T* matrix, Span rows, int first_row, Factor factor_of) {
    Sums<T, COUNT> sums;
    sums.load(targets);
    for (const int row : rows) sums.add(matrix + size_t(row - first_row) * COLUMNS, factor_of(row));
    sums.store(targets);
}

// Each target gets the same additions in the same order as from one synapse after another.
template <int COLUMNS, class T, class Factor>
CROSSBAR_INLINE inline void add_rows(T* targets, const T* matrix, Span rows, int first_row, Factor factor_of) {
    const int TILE = (VECTOR_BYTES == 32 ? 12 : 24) * VECTOR_BYTES / sizeof(T), END = COLUMNS / TILE * TILE;
    for (int first = 0; first < END; first += TILE)
        add_tile<COLUMNS, END ? TILE : 0>(targets + first, matrix + first, rows, first_row, factor_of);
    add_tile<COLUMNS, COLUMNS - END>(targets + END, matrix + END, rows, first_row, factor_of);
}

}  // namespace crossbar

#endif
