// MT19937 (Matsumoto and Nishimura 1998, doi:10.1145/272991.272995), a block at a time so that it vectorises.
// It gives the numbers that Brian2's own device makes from std::mt19937.
#ifndef CROSSBAR_TWISTER_H
#define CROSSBAR_TWISTER_H

#include <algorithm>
#include <cstdint>
#include <istream>
#include <ostream>

namespace crossbar {

class Twister {
  public:
    void seed(unsigned long value) {
        state[0] = uint32_t(value);
        for (int k = 1; k < N; k++) state[k] = 1812433253u * (state[k - 1] ^ (state[k - 1] >> 30)) + k;
        next = N;
    }

    // From 0 to 1, with 53 bits from two words. As a float it is the same number, cut to 24 bits.
    template <class T>
    T uniform() {
        if (__builtin_expect(next == N, 0)) refill();
        return from_pair(&block[(next += 2) - 2], T());
    }

    template <class T>
    void fill(T* numbers, int64_t count) {
        while (count) {
            if (next == N) refill();
            const int64_t part = std::min(count, (N - next) / 2);
            const uint32_t* const pairs = block + next;
            for (int64_t k = 0; k < part; k++) numbers[k] = from_pair(pairs + 2 * k, T());
            numbers += part, count -= part, next += 2 * part;
        }
    }

    // The state as text, in the form that GCC's library gives to that of std::mt19937.
    friend std::ostream& operator<<(std::ostream& out, const Twister& twister) {
        for (const uint32_t word : twister.state) out << word << ' ';
        return out << twister.next;
    }
    friend std::istream& operator>>(std::istream& in, Twister& twister) {
        for (uint32_t& word : twister.state) in >> word;
        twister.temper();
        return in >> twister.next;
    }

  private:
    static const int N = 624, M = 397;
    uint32_t state[N], block[N];
    int64_t next = N;

    static double from_pair(const uint32_t* pair, double) {
        return (int32_t(pair[0] >> 5) * 67108864.0 + int32_t(pair[1] >> 6)) * (1 / 9007199254740992.0);
    }
    static float from_pair(const uint32_t* pair, float) { return int32_t(pair[0] >> 8) * (1 / 16777216.f); }

    static uint32_t twist(uint32_t high, uint32_t low, uint32_t far) {
        const uint32_t y = (high & 0x80000000u) | (low & 0x7fffffffu);
        return far ^ (y >> 1) ^ (-(y & 1) & 0x9908b0dfu);
    }

    __attribute__((noinline)) void refill() {
        for (int k = 0; k < N - M; k++) state[k] = twist(state[k], state[k + 1], state[k + M]);
        for (int k = N - M; k < N - 1; k++) state[k] = twist(state[k], state[k + 1], state[k + M - N]);
        state[N - 1] = twist(state[N - 1], state[0], state[M - 1]);
        temper();
        next = 0;
    }

    void temper() {
        for (int k = 0; k < N; k++) {
            uint32_t y = state[k];
            y ^= y >> 11;
            y ^= (y << 7) & 0x9d2c5680u;
            y ^= (y << 15) & 0xefc60000u;
            block[k] = y ^ (y >> 18);
        }
    }
};

}  // namespace crossbar

#endif
