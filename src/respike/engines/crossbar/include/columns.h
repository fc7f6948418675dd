// A second copy of a matrix of synapses, in column order. A column of the original has a cache line for each element.
#ifndef CROSSBAR_COLUMNS_H
#define CROSSBAR_COLUMNS_H

#include "brianlib/search.h"

namespace crossbar {

// If other code writes to the matrix during a run, each column is fetched when it is used. Otherwise all are, once.
template <class T, int ROWS, int COLUMNS, bool OTHERS_WRITE>
class Columns {
  public:
    const T* read(const T* matrix, size_t column) { return fetch(matrix, column, true); }

    T* edit(const T* matrix, size_t column) {
        T* const values = fetch(matrix, column, false);
        before.assign(values, values + ROWS);
        return values;
    }

    // Ends an edit. Only what has changed is written, and a weight that rests at its bound has not.
    CROSSBAR_INLINE inline void write(T* matrix, size_t column, const T* after) const {
        const T* const old = before.data();
        const auto differs = [=](const size_t row) CROSSBAR_INLINE -> bool { return after[row] != old[row]; };
        for (size_t first = 0; first < ROWS; first += 64) {
            const uint64_t rows = first + 64 <= ROWS ? where<64>(differs, first) : where<ROWS % 64>(differs, first);
            visit_bits(rows, first, [=](const size_t row) CROSSBAR_INLINE { matrix[row * COLUMNS + column] = after[row]; });
        }
    }

  private:
    OncePerRun once;
    bool has_one_column = true;
    std::vector<T> values, before;

    T* fetch(const T* matrix, size_t column, bool is_read_only) {
        if (OTHERS_WRITE) {
            copy(matrix + column, 1);
        } else if (once.is_due()) {
            // If all elements are equal, one column serves for all, and leaves the cache to the others.
            has_one_column = is_read_only && std::equal(matrix + 1, matrix + size_t(ROWS) * COLUMNS, matrix);
            copy(matrix, has_one_column ? 1 : COLUMNS);
        }
        return &values[has_one_column ? 0 : column * ROWS];
    }

    __attribute__((noinline)) void copy(const T* first, size_t count) {
        values.resize(count * ROWS);
        for (size_t column = 0; column < count; column++)
            for (size_t row = 0; row < ROWS; row++) values[column * ROWS + row] = first[row * COLUMNS + column];
    }
};

}  // namespace crossbar

#endif
