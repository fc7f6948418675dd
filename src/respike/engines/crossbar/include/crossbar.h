// What the templates share: vector mathematics, the search for crossings, and the geometry of a matrix of synapses.
// C++11 for GCC and Clang. The only code for a particular processor is in bits_of(), which has a portable form.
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
        if (copy.is_due()) copied.assign(columns, false), values.resize(rows * columns);
        T* const start = &values[column * rows];
        if (!copied[column] || may_have_changed)
            for (size_t row = 0; row < rows; row++) start[row] = matrix[row * columns + column];
        copied[column] = true;
        return start;
    }

  private:
    OncePerRun copy;
    std::vector<char> copied;
    std::vector<T> values;
};

// Bit k of the result is the top bit of flags[k], for 64 flags that are 0 or -1.
CROSSBAR_INLINE inline uint64_t bits_of(const char* flags) {
    uint64_t bits = 0;
#if defined(__AVX512BW__)
    typedef char Bytes __attribute__((vector_size(64), may_alias));
    bits = __builtin_ia32_cvtb2mask512(*(const Bytes*)flags);
#elif defined(__AVX2__)
    typedef char Bytes __attribute__((vector_size(32), may_alias));
    for (int k = 0; k < 64; k += 32) bits |= uint64_t(uint32_t(__builtin_ia32_pmovmskb256(*(const Bytes*)(flags + k)))) << k;
#else
    for (int k = 0; k < 64; k += 8) {
        uint64_t word;
        std::memcpy(&word, flags + k, 8);
        bits |= ((word & 0x8080808080808080u) * 0x0002040810204081u >> 56) << k;  // little-endian
    }
#endif
    return bits;
}

// Writes the indices below N for which the condition holds, in rising order, and returns their number.
template <int N, class Condition>
CROSSBAR_INLINE inline int find_in_order(Condition holds, int32_t* found) {
    int count = 0;
    for (int k = 0; k < N; k++)
        if (holds(k)) found[count++] = k;
    return count;
}

// The same, for a condition that may be evaluated twice and in any order. Few neurons cross in a step,
// so the time goes into ruling out the others, which vectors do.
template <int N, class Condition>
CROSSBAR_INLINE inline int find(Condition holds, int32_t* found) {
    if (N < 64) {
        int any = 0;
        for (int k = 0; k < N; k++) any |= holds(k);
        return any ? find_in_order<N>(holds, found) : 0;
    }
    int count = 0;
    for (int start = 0; start < N; start += 64 * 64) {
        uint64_t words[64], occupied = 0;
#pragma GCC unroll 16
        for (int word = 0; word < std::min(64, (N - start + 63) / 64); word++) {
            // The last word reaches back over neurons that have been seen, and shifts them out.
            const int wanted = start + 64 * word;
            const size_t first = std::max(0, std::min(wanted, N - 64));
            alignas(64) char flags[64];
            for (size_t k = 0; k < 64; k++) flags[k] = holds(first + k) ? -1 : 0;
            words[word] = bits_of(flags) >> (wanted - first);
            occupied |= uint64_t(words[word] != 0) << word;
        }
        while (occupied) {
            const int word = __builtin_ctzll(occupied);
            found[count++] = start + 64 * word + __builtin_ctzll(words[word]);
            words[word] &= words[word] - 1;
            occupied ^= uint64_t(words[word] == 0) << word;
        }
    }
    return count;
}

}  // namespace crossbar

#endif
