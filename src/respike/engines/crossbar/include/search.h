// Finds the neurons for which a condition holds. Few cross in a step, so the time goes into ruling out the others,
// which vectors do without a branch.
#ifndef CROSSBAR_SEARCH_H
#define CROSSBAR_SEARCH_H

#include "brianlib/crossbar.h"

namespace crossbar {

const int LANES = 16;

// Bit k is the sign of flags[k]. x86 has an instruction for this, which compilers do not find by themselves.
CROSSBAR_INLINE inline uint32_t signs(const int32_t (&flags)[LANES]) {
    uint32_t bits = 0;
#if defined(__AVX512DQ__)
    int __attribute__((vector_size(64))) all;
    std::memcpy(&all, flags, sizeof all);
    bits = uint16_t(__builtin_ia32_cvtd2mask512(all));
#elif defined(__AVX__)
    for (int first = 0; first < LANES; first += 8) {
        float __attribute__((vector_size(32))) part;
        std::memcpy(&part, flags + first, sizeof part);
        bits |= __builtin_ia32_movmskps256(part) << first;
    }
#else
    static const uint32_t bit[LANES] = {1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048, 4096, 8192, 16384, 32768};
#pragma omp simd reduction(| : bits)
    for (int lane = 0; lane < LANES; lane++) bits |= bit[lane] & flags[lane] >> 31;
#endif
    return bits;
}

// Bit k says whether the condition holds at first + k, for N of up to 64.
template <int N, class Condition>
CROSSBAR_INLINE inline uint64_t where(Condition holds, size_t first) {
    uint64_t bits = 0;
#pragma GCC unroll 4
    for (int row = 0; row < N / LANES; row++) {
        alignas(64) int32_t flags[LANES];
#pragma omp simd
        for (size_t lane = 0; lane < LANES; lane++) flags[lane] = holds(first + row * LANES + lane) ? -1 : 0;
        bits |= uint64_t(signs(flags)) << row * LANES;
    }
    for (int k = N / LANES * LANES; k < N; k++) bits |= uint64_t(holds(first + k)) << k;
    return bits;
}

// Whether the condition holds for any of N neurons.
template <int N, class Condition>
CROSSBAR_INLINE inline bool anywhere(Condition holds, size_t first) {
    alignas(64) int32_t flags[LANES];
#pragma omp simd
    for (size_t lane = 0; lane < LANES; lane++) {
        int32_t any = 0;
#pragma GCC unroll 32
        for (int row = 0; row < N / LANES; row++) any |= holds(first + row * LANES + lane) ? -1 : 0;
        flags[lane] = any;
    }
    int rest = 0;
    for (int k = N / LANES * LANES; k < N; k++) rest |= holds(first + k);
    return signs(flags) || rest;
}

template <class Visit>
CROSSBAR_INLINE inline void visit_bits(uint64_t bits, size_t first, Visit visit) {
    for (; bits; bits &= bits - 1) visit(first + __builtin_ctzll(bits));
}

// Writes first + k for each of the bits k, and returns their number. It may write to all LANES places.
CROSSBAR_INLINE inline int unpack(const uint32_t bits, const int32_t first, int32_t* found) {
#if defined(__AVX512F__)
    typedef int Vector __attribute__((vector_size(64)));
    const Vector places = Vector{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15} + first;
    const Vector packed = __builtin_ia32_compresssi512_mask(places, places, bits);
    std::memcpy(found, &packed, sizeof packed);
    return __builtin_popcount(bits);
#else
    int count = 0;
    visit_bits(bits, first, [&](const size_t place) CROSSBAR_INLINE { found[count++] = place; });
    return count;
#endif
}

// Writes those of the N neurons from `first` for which the condition holds, in rising order, and returns their number.
// `found` must have room for all N. The condition may be evaluated in any order.
template <int N, class Condition>
CROSSBAR_INLINE inline int collect(Condition holds, int32_t* found, const size_t first = 0) {
    int count = 0;
    for (size_t row = first; row < first + N / LANES * LANES; row += LANES)
        count += unpack(where<LANES>(holds, row), row, found + count);
    for (size_t k = first + N / LANES * LANES; k < first + N; k++) found[count] = k, count += holds(k);
    return count;
}

// The same, and quicker if there are few. The condition may be evaluated twice.
template <int N, class Condition>
CROSSBAR_INLINE inline int find(Condition holds, int32_t* found, size_t first = 0) {
    const int PART = 16 * LANES, PARTS = N < 2 * PART ? 0 : N / PART - 1, REST = N - PARTS * PART;
    int count = 0;
    for (int part = 0; part < PARTS; part++, first += PART)
        if (anywhere<PART>(holds, first)) count += collect<PART>(holds, found + count, first);
    if (N <= LANES || anywhere<REST>(holds, first)) count += collect<REST>(holds, found + count, first);
    return count;
}

// The same, for a condition that has to be evaluated once for each neuron, in order.
template <int N, class Condition>
CROSSBAR_INLINE inline int find_in_order(Condition holds, int32_t* found) {
    int count = 0;
    for (int k = 0; k < N; k++)
        if (holds(k)) found[count++] = k;
    return count;
}

}  // namespace crossbar

#endif
