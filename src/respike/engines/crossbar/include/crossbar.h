// What the templates share: vector mathematics, the search for crossings, and the geometry of a matrix of synapses.
// Plain C++11 for GCC and Clang: the compiler chooses the vector instructions.
#ifndef CROSSBAR_H
#define CROSSBAR_H

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <vector>

#define CROSSBAR_INLINE __attribute__((always_inline))
#ifdef __clang__
#define CROSSBAR_INDEPENDENT _Pragma("clang loop vectorize(assume_safety)")
#else
#define CROSSBAR_INDEPENDENT _Pragma("GCC ivdep")
#endif

template <class T, class Low, class High>
CROSSBAR_INLINE inline T _vector_clip(T value, Low low, High high) {
    const T capped = value > high ? T(high) : value;
    return value < low ? T(low) : capped;
}

template <class T>
CROSSBAR_INLINE inline double _vector_exp(T x) {
    return std::exp(double(x));
}

// exp(x) = 2^n 2^r with |r| <= 1/2, without a call or a branch. The relative error is below 3e-7 + 1e-7 |x|.
CROSSBAR_INLINE inline float _vector_exp(float x) {
    const float power = std::min(std::max(x * 1.44269504f, -127.0f), 128.0f);
    const int32_t biased = int32_t(power + 127.5f);
    const float r = (power - float(biased - 127)) * 0.693147181f;
    const float series = 1 + r * (1 + r * (1 / 2.f + r * (1 / 6.f + r * (1 / 24.f + r * (1 / 120.f + r * (1 / 720.f))))));
    const int32_t bits = biased << 23;  // 0 and infinity at the two ends of the range
    float scale;
    std::memcpy(&scale, &bits, sizeof scale);
    return series * scale;
}

namespace crossbar {

// Between two runs a script may change constants and make synapses, so what is derived from them lasts one run.
extern unsigned runs_begun;

struct OncePerRun {
    unsigned last = 0;
    bool is_due() {
        const bool due = last != runs_begun;
        last = runs_begun;
        return due;
    }
};

struct Span {
    const int32_t *first, *last;
    const int32_t* begin() const { return first; }
    const int32_t* end() const { return last; }
    bool empty() const { return first == last; }
};

// The neurons at the two ends of a Synapses object.
struct Block {
    int32_t first_pre, rows, first_post, columns;

    // Whether the synapses are every pair, once, in row order.
    bool is_filled_by(const std::vector<int32_t>& pre, const std::vector<int32_t>& post) const {
        if (pre.size() != size_t(rows) * size_t(columns)) return false;
        size_t synapse = 0;
        int32_t mismatch = 0;
        for (int32_t i = first_pre; i < first_pre + rows; i++)
            for (int32_t j = first_post; j < first_post + columns; j++, synapse++)
                mismatch |= (pre[synapse] ^ i) | (post[synapse] ^ j);
        return !mismatch;
    }
};

// A constant matrix in column order. A column of the original would touch one cache line for each element.
template <class T>
class Transposed {
  public:
    const T* column(const T* matrix, size_t rows, size_t columns, size_t column, bool may_have_changed) {
        if (may_have_changed) {
            copy(matrix + column, rows, columns, 1);
            return values.data();
        }
        if (once.is_due()) {
            // If all elements are equal, one column serves for all, and leaves the cache to the others.
            is_uniform = std::equal(matrix + 1, matrix + rows * columns, matrix);
            copy(matrix, rows, columns, is_uniform ? 1 : columns);
        }
        return &values[is_uniform ? 0 : column * rows];
    }

  private:
    OncePerRun once;
    bool is_uniform;
    std::vector<T> values;

    __attribute__((noinline)) void copy(const T* first, size_t rows, size_t columns, size_t count) {
        values.resize(count * rows);
        for (size_t column = 0; column < count; column++)
            for (size_t row = 0; row < rows; row++) values[column * rows + row] = first[row * columns + column];
    }
};

// Writes the indices below N for which the condition holds, in rising order, and returns their number.
template <int N, class Condition>
CROSSBAR_INLINE inline int find_in_order(Condition holds, int32_t* found) {
    int count = 0;
    for (int k = 0; k < N; k++)
        if (holds(k)) found[count++] = k;
    return count;
}

const int LANES = 16;

// Of ROWS rows of LANES neurons from `first`: bit r says whether the condition holds anywhere in row r.
template <int ROWS, class Condition>
CROSSBAR_INLINE inline uint32_t rows_where(Condition holds, size_t first) {
    uint32_t rows = 0;
    if (ROWS == 0) return rows;
#pragma omp simd reduction(| : rows)
    for (size_t lane = 0; lane < LANES; lane++) {
#pragma GCC unroll 32
        for (int row = 0; row < ROWS; row++) rows |= holds(first + row * LANES + lane) ? 1u << row : 0;
    }
    return rows;
}

// Appends the neurons for which the condition holds, in up to 64 rows from `first`.
template <int ROWS, class Condition>
CROSSBAR_INLINE inline int find_in_rows(Condition holds, size_t first, int32_t* found, int count) {
    const int LOWER = ROWS < 32 ? ROWS : 32;
    uint64_t rows = rows_where<LOWER>(holds, first) | uint64_t(rows_where<ROWS - LOWER>(holds, first + 32 * LANES)) << 32;
    for (; rows; rows &= rows - 1) {
        const size_t start = first + LANES * __builtin_ctzll(rows);
        static const uint32_t bit[LANES] = {1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096, 8192, 16384, 32768};
        uint32_t lanes = 0;
#pragma omp simd reduction(| : lanes)
        for (size_t lane = 0; lane < LANES; lane++) lanes |= bit[lane] & -uint32_t(holds(start + lane));
        for (; lanes; lanes &= lanes - 1) found[count++] = start + __builtin_ctz(lanes);
    }
    return count;
}

// The same as find_in_order, for a condition that may be evaluated twice and in any order. Few neurons cross in
// a step, so the time goes into ruling out the others, which vectors do without a branch.
template <int N, class Condition>
CROSSBAR_INLINE inline int find(Condition holds, int32_t* found) {
    const int PAGE = 64 * LANES, PAGES_END = N / PAGE * PAGE, ROWS_END = N / LANES * LANES;
    int count = 0, any = 0;
    for (size_t first = 0; first < PAGES_END; first += PAGE) count = find_in_rows<64>(holds, first, found, count);
    count = find_in_rows<N % PAGE / LANES>(holds, PAGES_END, found, count);
    for (int k = ROWS_END; k < N; k++) any |= holds(k);
    for (int k = ROWS_END; any && k < N; k++)
        if (holds(k)) found[count++] = k;
    return count;
}

}  // namespace crossbar

#endif
