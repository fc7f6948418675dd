// The functions of functions.py. A macro evaluates only the branch that is taken.
#define aux_if(condition, yes, no) ((condition) ? (yes) : (no))

SUPPORT_CODE_FUNC int64_t aux_pushed(const int64_t word, const bool bit) {
    return (word << 1 | bit) & ((int64_t(1) << 62) - 1);
}

SUPPORT_CODE_FUNC int aux_bit(const int64_t word, const int place) {
    return place >= 0 && place < 62 && (word >> place & 1);
}

// In decimal, because GeNN rewrites whatever looks like a floating-point literal.
SUPPORT_CODE_FUNC double aux_uniform(const int64_t key, const int64_t count) {
    uint64_t state = uint64_t(key) + uint64_t(count) * 11400714819323198485ULL;
    state = (state ^ state >> 30) * 13787848793156543929ULL;
    state = (state ^ state >> 27) * 10723151780598845931ULL;
    return double((state ^ state >> 31) >> 11) / double(int64_t(1) << 53);
}

// Brian2's functions that Brian2GeNN lacks or gets wrong.
template <typename T> SUPPORT_CODE_FUNC int aux_int(const T value) { return int(value); }

template <typename T> SUPPORT_CODE_FUNC T aux_clip(const T value, const double low, const double high) {
    return value < low ? T(low) : value > high ? T(high) : value;
}

SUPPORT_CODE_FUNC double aux_exprel(const double x) { return x == 0 ? 1 : expm1(x) / x; }
