// The sum over a batch of the outer products of `inputs` and `outputs`, where most outputs are zero. XLA calls it.
#include <algorithm>
#include <cstring>
#include <vector>

#include "xla/ffi/api/c_api.h"

namespace {

#ifdef __AVX__
const int LANES = 8;
#define LOW_HALVES 0, 8, 1, 9, 2, 10, 3, 11
#define HIGH_HALVES 4, 12, 5, 13, 6, 14, 7, 15
#else
const int LANES = 4;
#define LOW_HALVES 0, 4, 1, 5
#define HIGH_HALVES 2, 6, 3, 7
#endif
typedef float Vector __attribute__((vector_size(LANES * sizeof(float))));
typedef int Places __attribute__((vector_size(LANES * sizeof(int))));
#ifdef __clang__
#define INTERLEAVED(a, b, places) __builtin_shufflevector(a, b, places)
#else
#define INTERLEAVED(a, b, places) __builtin_shuffle(a, b, Places{places})
#endif

// Vectors run along the inputs, so a strip of this many rows of the result is summed by columns and then transposed.
const int STRIP = 32;

struct Event {
    int sample, output;
    float value;
};

// Of a square of LANES by LANES. The strides are the distances between rows.
void transpose(const float* from, size_t from_stride, float* to, size_t to_stride) {
    Vector rows[LANES], next[LANES];
#pragma GCC unroll 8
    for (int k = 0; k < LANES; k++) std::memcpy(&rows[k], from + k * from_stride, sizeof(Vector));
#pragma GCC unroll 3
    for (int done = 1; done < LANES; done *= 2) {
#pragma GCC unroll 4
        for (int k = 0; k < LANES / 2; k++) {
            next[2 * k] = INTERLEAVED(rows[k], rows[k + LANES / 2], LOW_HALVES);
            next[2 * k + 1] = INTERLEAVED(rows[k], rows[k + LANES / 2], HIGH_HALVES);
        }
#pragma GCC unroll 8
        for (int k = 0; k < LANES; k++) rows[k] = next[k];
    }
#pragma GCC unroll 8
    for (int k = 0; k < LANES; k++) std::memcpy(to + k * to_stride, &rows[k], sizeof(Vector));
}

inline void add(float* __restrict sums, const float* __restrict inputs, float factor, size_t count) {
    for (size_t k = 0; k < count; k++) sums[k] += factor * inputs[k];
}

void sum_products(const float* inputs, const float* outputs, float* result, int samples, size_t rows, size_t columns) {
    std::vector<Event> events;
    for (int sample = 0; sample < samples; sample++)
        for (size_t column = 0; column < columns; column++)
            if (const float value = outputs[sample * columns + column]) events.push_back({sample, int(column), value});
    if (events.empty()) return void(std::fill_n(result, rows * columns, 0.f));

    std::vector<float> strip;
    for (size_t first = 0; first < rows; first += STRIP) {
        const size_t height = std::min<size_t>(STRIP, rows - first);
        strip.assign(columns * STRIP, 0);
        for (const Event& event : events) {
            float* const sums = &strip[size_t(event.output) * STRIP];
            const float* const own = inputs + event.sample * rows + first;
            height == STRIP ? add(sums, own, event.value, STRIP) : add(sums, own, event.value, height);
        }
        float* const part = result + first * columns;
        const size_t square_rows = height / LANES * LANES, square_columns = columns / LANES * LANES;
        for (size_t row = 0; row < square_rows; row += LANES)
            for (size_t column = 0; column < square_columns; column += LANES)
                transpose(&strip[column * STRIP + row], STRIP, part + row * columns + column, columns);
        for (size_t row = 0; row < height; row++)
            for (size_t column = row < square_rows ? square_columns : 0; column < columns; column++)
                part[row * columns + column] = strip[column * STRIP + row];
    }
}

}  // namespace

extern "C" XLA_FFI_Error* outer_products(XLA_FFI_CallFrame* call) {
    // XLA first calls a function to ask for which version of its interface it was compiled.
    if (call->extension_start && call->extension_start->type == XLA_FFI_Extension_Metadata) {
        XLA_FFI_Metadata* const answer = reinterpret_cast<XLA_FFI_Metadata_Extension*>(call->extension_start)->metadata;
        answer->api_version = {XLA_FFI_Api_Version_STRUCT_SIZE, nullptr, XLA_FFI_API_MAJOR, XLA_FFI_API_MINOR};
        answer->traits = 0;
        return nullptr;
    }
    const auto inputs = static_cast<XLA_FFI_Buffer*>(call->args.args[0]);
    const auto outputs = static_cast<XLA_FFI_Buffer*>(call->args.args[1]);
    const auto result = static_cast<XLA_FFI_Buffer*>(call->rets.rets[0]);
    sum_products(static_cast<float*>(inputs->data), static_cast<float*>(outputs->data), static_cast<float*>(result->data),
                 inputs->dims[0], inputs->dims[1], outputs->dims[1]);
    return nullptr;
}
