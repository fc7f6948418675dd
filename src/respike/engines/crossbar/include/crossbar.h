// What the templates share: vector mathematics, and the geometry of a matrix of synapses.
// Plain C++11 for GCC and Clang: the compiler chooses the vector instructions.
#ifndef CROSSBAR_H
#define CROSSBAR_H

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <type_traits>
#include <vector>

#define CROSSBAR_INLINE __attribute__((always_inline))
#define CROSSBAR_ONE_BY_ONE asm volatile("");  // in a loop that is too short or too scattered for vectors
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

template <class Yes, class No>
CROSSBAR_INLINE inline auto _vector_select(bool condition, Yes yes, No no) -> decltype(yes + no) {
    return condition ? yes : no;
}

template <class T>
CROSSBAR_INLINE inline double _vector_exp(T x) {
    return std::exp(double(x));
}

// One rounding where the processor has the instruction, whatever the compiler's flags.
CROSSBAR_INLINE inline float _multiply_add(float a, float b, float c) {
#if defined(__FMA__) || defined(__ARM_FEATURE_FMA)
    return __builtin_fmaf(a, b, c);
#else
    return a * b + c;
#endif
}

extern const float _exponent_range[2];  // A compiler that saw the numbers would make a branch for each.

// exp(x) = 2^n 2^r with |r| <= 1/2, without a call or a branch. The relative error is below 3e-7 + 1e-7 |x|.
CROSSBAR_INLINE inline float _vector_exp(float x) {
    const float power = std::min(std::max(x * 1.44269504f, _exponent_range[0]), _exponent_range[1]);
    const int32_t biased = int32_t(power + 127.5f);
    const float r = (power - float(biased - 127)) * 0.693147181f;
    const float high = _multiply_add(_multiply_add(_multiply_add(1 / 720.f, r, 1 / 120.f), r, 1 / 24.f), r, 1 / 6.f);
    const float series = _multiply_add(_multiply_add(_multiply_add(high, r, 1 / 2.f), r, 1), r, 1);
    const int32_t bits = biased << 23;  // 0 and infinity at the two ends of the range
    float scale;
    std::memcpy(&scale, &bits, sizeof scale);
    return series * scale;
}

// (exp(x) - 1) / x. Near 0 the difference would lose its digits, so the series takes over.
CROSSBAR_INLINE inline float _vector_exprel(float x) {
    const float high = _multiply_add(_multiply_add(_multiply_add(1 / 5040.f, x, 1 / 720.f), x, 1 / 120.f), x, 1 / 24.f);
    const float series = _multiply_add(_multiply_add(_multiply_add(high, x, 1 / 6.f), x, 1 / 2.f), x, 1);
    const float quotient = (_vector_exp(x) - 1) / x;
    return std::abs(x) < 0.5f ? series : quotient;
}

// A power of a whole number is a double, as that of std::pow is.
template <int POWER, class T,
          class Real = typename std::conditional<std::is_same<T, float>::value, float, double>::type>
CROSSBAR_INLINE inline Real _vector_power(T x) {
    Real product = x;
    for (int k = 1; k < POWER; k++) product *= x;
    return product;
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
    int size() const { return last - first; }
    bool empty() const { return first == last; }
    // A later element, or the last, whose data are worth fetching while this one is handled.
    int32_t soon_after(const int32_t& element) const { return (&element)[std::min(12, int(last - 1 - &element))]; }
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

    // Whether each neuron has one synapse, onto the neuron at the same place, in order.
    bool has_diagonal(const std::vector<int32_t>& pre, const std::vector<int32_t>& post) const {
        bool has = rows == columns && pre.size() == size_t(rows);
        for (int32_t k = 0; has && k < rows; k++) has = pre[k] == first_pre + k && post[k] == first_post + k;
        return has;
    }
};

// Block::is_filled_by, asked once in a run.
struct MatrixCheck {
    OncePerRun once;
    bool answer;

    bool is_filled(Block block, const std::vector<int32_t>& pre, const std::vector<int32_t>& post) {
        return once.is_due() ? answer = block.is_filled_by(pre, post) : answer;
    }
};

}  // namespace crossbar

#endif
