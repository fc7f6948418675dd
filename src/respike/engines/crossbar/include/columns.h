// A second copy of a matrix of synapses, in column order. A column of the original has a cache line for each element.
#ifndef CROSSBAR_COLUMNS_H
#define CROSSBAR_COLUMNS_H

#include "brianlib/search.h"

namespace crossbar {

// Copies whose changes reach the original only at the end of the run.
class Unwritten {
  public:
    static void write_all() {
        for (Unwritten* copy : all()) copy->write_back();
        all().clear();
    }

  protected:
    virtual void write_back() = 0;
    static std::vector<Unwritten*>& all() {
        static std::vector<Unwritten*> copies;
        return copies;
    }
};

// If other code writes to the matrix during a run, each column is fetched when it is used. Otherwise all are, once.
// If no other code even reads it, the original waits for the changes until the run ends.
template <class T, int ROWS, int COLUMNS, bool OTHERS_WRITE, bool OTHERS_USE>
class Columns : Unwritten {
  public:
    const T* read(T* matrix, size_t column) { return fetch(matrix, column, true); }

    T* edit(T* matrix, size_t column) {
        T* const values = fetch(matrix, column, false);
        if (OTHERS_USE) before.assign(values, values + ROWS);
        return values;
    }

    // Ends an edit. Only what has changed is written, and a weight that rests at its bound has not.
    CROSSBAR_INLINE inline void write(T* matrix, size_t column, const T* after) const {
        if (!OTHERS_USE) return;
        const T* const old = before.data();
        const auto differs = [=](const size_t row) CROSSBAR_INLINE -> bool { return after[row] != old[row]; };
        for (size_t first = 0; first < ROWS; first += 64) {
            const uint64_t rows = first + 64 <= ROWS ? where<64>(differs, first) : where<ROWS % 64>(differs, first);
            visit_bits(rows, first, [=](const size_t row) CROSSBAR_INLINE {
                matrix[row * COLUMNS + column] = after[row];
            });
        }
    }

  private:
    OncePerRun once;
    bool has_one_column = true;
    std::vector<T> values, before;
    T* original;

    T* fetch(T* matrix, size_t column, bool is_read_only) {
        if (OTHERS_WRITE) {
            copy(matrix + column, 1);
        } else if (once.is_due()) {
            // If all elements are equal, one column serves for all, and leaves the cache to the others.
            has_one_column = is_read_only && std::equal(matrix + 1, matrix + size_t(ROWS) * COLUMNS, matrix);
            copy(matrix, has_one_column ? 1 : COLUMNS);
            if (!OTHERS_USE && !is_read_only) original = matrix, all().push_back(this);
        }
        return &values[has_one_column ? 0 : column * ROWS];
    }

    __attribute__((noinline)) void copy(const T* first, size_t count) {
        values.resize(count * ROWS);
        for (size_t column = 0; column < count; column++)
            for (size_t row = 0; row < ROWS; row++) values[column * ROWS + row] = first[row * COLUMNS + column];
    }

    void write_back() override {
        for (size_t row = 0; row < ROWS; row++)
            for (size_t column = 0; column < COLUMNS; column++)
                original[row * COLUMNS + column] = values[column * ROWS + row];
    }
};

}  // namespace crossbar

#endif
