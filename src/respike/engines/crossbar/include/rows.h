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

// So many sums fit into the registers at once.
template <class T>
constexpr int tile_size() {
    return (VECTOR_BYTES == 32 ? 12 : 24) * VECTOR_BYTES / sizeof(T);
}

// N sums that stay in registers, as the widest vectors that they fill.
template <class T, int N>
struct Sums {
    static const int WIDTH = widest(N, VECTOR_BYTES / sizeof(T));
    typedef T Vector __attribute__((vector_size(WIDTH * sizeof(T))));
    // As it lies in an array. GCC would take what memcpy loads for integers, and keep a second copy on the stack.
    typedef T Stored __attribute__((vector_size(WIDTH * sizeof(T)), aligned(sizeof(T)), may_alias));
    Vector first;
    Sums<T, N - WIDTH> rest;

    CROSSBAR_INLINE inline void load(const T* from) { first = *(const Stored*)from, rest.load(from + WIDTH); }
    template <class Weight>
    CROSSBAR_INLINE inline void add(Weight weight_of, int row, size_t column, T factor) {
        alignas(Vector) T weights[WIDTH];
#pragma omp simd
        for (size_t lane = 0; lane < WIDTH; lane++) weights[lane] = weight_of(row, column + lane);
        first += *(const Stored*)weights * factor, rest.add(weight_of, row, column + WIDTH, factor);
    }
    CROSSBAR_INLINE inline void store(T* to) const { *(Stored*)to = first, rest.store(to + WIDTH); }
};

template <class T>
struct Sums<T, 0> {
    void load(const T*) {}
    template <class Weight>
    void add(Weight, int, size_t, T) {}
    void store(T*) const {}
};

template <int COUNT, class T, class Factor, class Weight>
CROSSBAR_INLINE inline void add_tile(T* targets, size_t first, Span rows, Factor factor_of, Weight weight_of) {
    Sums<T, COUNT> sums;
    sums.load(targets + first);
    for (const int32_t& row : rows) sums.add(weight_of, row, first, factor_of(row));
    sums.store(targets + first);
}

// Adds factor_of(row) * weight_of(row, column) to each target, in the same order as one synapse after another would.
// It asks for a row's factor once in each tile.
template <int COLUMNS, class T, class Factor, class Weight>
CROSSBAR_INLINE inline void add_rows(T* targets, Span rows, Factor factor_of, Weight weight_of) {
    const int TILE = tile_size<T>(), END = COLUMNS / TILE * TILE;
    for (int first = 0; first < END; first += TILE)
        add_tile<END ? TILE : 0>(targets, first, rows, factor_of, weight_of);
    if (COLUMNS > END) add_tile<COLUMNS - END>(targets, END, rows, factor_of, weight_of);
}

}  // namespace crossbar

#endif
