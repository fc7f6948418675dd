// A summed variable, the sum of gate(row) * weight(row, column) over the rows, kept up to date from what has changed.
//
// The main loop reports every write to a gate or a weight; sums.py works out where. The sums have an array of their
// own, so the script may do with the variable itself what it likes.
// What happens to one column never depends on another, so networks that share only their inputs stay independent.
#ifndef CROSSBAR_SUMS_H
#define CROSSBAR_SUMS_H

#include <numeric>

#include "brianlib/pathway.h"
#include "brianlib/rows.h"

namespace crossbar {

enum End { PRE, POST };

// The synapses that a pathway reaches in this step.
struct Delivery {
    const SynapticPathway& pathway;
    End source;
    Block block;
    const std::vector<int32_t>&pre, &post;

    // Visits the neurons whose events these are. One may come up again, but not twice in a row.
    template <class Visit>
    CROSSBAR_INLINE inline void visit_sources(Visit visit) const {
        if (pathway.all_to_all) {
            for (const int neuron : pathway.due()) visit(neuron);
            return;
        }
        const int32_t* const neurons = (source == PRE ? pre : post).data();
        int last = -1;
        for (const int32_t& event : pathway.due())
            for (const int32_t synapse : pathway.synapses_of(event))
                if (neurons[synapse] != last) visit(last = neurons[synapse]);
    }
};

// The reports that a sum can follow. After any other write it looks at all gates, or sums afresh.
struct GatesReset {
    Span neurons;
};
struct GatesDelivered {
    Delivery delivery;
    End end;  // at which the gates are
};
struct BeforeWeights {
    Delivery delivery;
};
struct AfterWeights {
    Delivery delivery;
};

// The synapses of each neuron at one end, for connections that are no matrix.
class Lists {
  public:
    Span of(const int neuron) const { return {members.data() + begins[neuron], members.data() + begins[neuron + 1]}; }
    bool is_made() const { return !begins.empty(); }
    void clear() { begins.clear(); }

    __attribute__((noinline)) void make(const std::vector<int32_t>& ends, const int first, const int count) {
        begins.assign(count + 2, 0), members.resize(ends.size());
        for (const int32_t end : ends) begins[end - first + 2]++;
        std::partial_sum(begins.begin(), begins.end(), begins.begin());
        for (size_t synapse = 0; synapse < ends.size(); synapse++)
            members[begins[ends[synapse] - first + 1]++] = synapse;
    }

  private:
    std::vector<int32_t> begins, members;
};

// The functions that it is given are gate_of(pre), weight_of(pre, post, synapse) and term_of(pre, post, synapse).
template <class T, int FIRST_PRE, int ROWS, int FIRST_POST, int COLUMNS>
class GatedSum {
  public:
    alignas(64) T sums[COLUMNS];
    bool has_rows_in_order;  // as update_exactly needs them

    // Between two runs anything may have changed.
    __attribute__((noinline)) void begin_run(const std::vector<int32_t>& pre, const std::vector<int32_t>& post) {
        this->pre = &pre, this->post = &post;
        is_matrix = Block{FIRST_PRE, ROWS, FIRST_POST, COLUMNS}.is_filled_by(pre, post);
        has_rows_in_order = std::is_sorted(pre.begin(), pre.end());
        if (!is_matrix) by_row.make(pre, FIRST_PRE, ROWS);
        by_column.clear();
        all_gates_change(), all_weights_change();
    }

    void all_gates_change() { are_gates_unknown = true; }
    void all_weights_change() { are_sums_unknown = true; }

    template <class Weight>
    CROSSBAR_INLINE inline void follow(const GatesReset report, Weight) {
        note(report.neurons, -FIRST_PRE);
    }

    // Many synapses may write to one gate, and then a look at all gates costs less.
    template <class Weight>
    CROSSBAR_INLINE inline void follow(const GatesDelivered report, Weight) {
        const Delivery& delivery = report.delivery;
        if (!delivery.pathway.one_to_one) return all_gates_change();
        const int shift = (report.end - delivery.source) * (delivery.block.first_post - delivery.block.first_pre);
        note(delivery.pathway.due(), shift - FIRST_PRE);
    }

    // An open row leaves the sums with its old weights...
    template <class Weight>
    CROSSBAR_INLINE inline void follow(const BeforeWeights report, Weight weight_of) {
        if (report.delivery.source == POST) return;
        taken_out = 0;
        report.delivery.visit_sources([&](const int neuron) CROSSBAR_INLINE {
            const int row = neuron - FIRST_PRE;
            if (gates[row] != 0) rows[taken_out] = row, steps[taken_out++] = -gates[row], gates[row] = 0;
        });
        add_steps({rows, rows + taken_out}, weight_of);
    }

    // ...and comes back with the new ones. A column is summed afresh.
    template <class Weight>
    CROSSBAR_INLINE inline void follow(const AfterWeights report, Weight weight_of) {
        if (report.delivery.source == POST) return sum_columns(report.delivery, weight_of);
        for (int k = 0; k < taken_out; k++) gates[rows[k]] = steps[k] = -steps[k];
        add_steps({rows, rows + taken_out}, weight_of);
        drift += 2 * taken_out * level;
    }

    template <class Gate, class Weight>
    CROSSBAR_INLINE inline void update(Gate gate_of, Weight weight_of) {
        move_gates(are_gates_unknown ? changed_rows(gate_of) : Span{noted, noted + notes}, gate_of, weight_of);
        notes = 0;
        // The comparison also fails if a gate is not a number.
        if (__builtin_expect(are_sums_unknown || !(drift <= MOST_DRIFT * level), 0)) sum_afresh(weight_of);
    }

    // Brian2's own additions in its own order, without those of closed gates, and only if anything has changed.
    template <class Gate, class Term>
    CROSSBAR_INLINE inline void update_exactly(Gate gate_of, Term term_of) {
        for (const int row : are_gates_unknown ? changed_rows(gate_of) : Span{})
            gates[row] = gate_of(FIRST_PRE + row), are_sums_unknown = true;
        if (!are_sums_unknown) return;
        std::fill_n(sums, COLUMNS, 0);
        add(open_rows(), [](int) CROSSBAR_INLINE { return T(1); }, term_of);
        are_sums_unknown = false;
    }

  private:
    // Each addition rounds a number no larger than the largest weight times `level`, the sum of the gates' magnitudes.
    // `drift` adds up those levels. Summing afresh keeps it within what this many additions at today's level give.
    static constexpr T MOST_DRIFT = 4096;
    T level, drift;

    alignas(64) T gates[ROWS];  // as they count in the sums
    int32_t rows[ROWS];         // the list in work
    T steps[ROWS];              // by how much the gates of a list change
    int32_t noted[ROWS];        // whose gates were written since the last update; a row may stand twice
    int notes, taken_out;
    bool are_gates_unknown, are_sums_unknown, is_matrix;
    const std::vector<int32_t>*pre, *post;
    Lists by_row, by_column;

    template <class Gate>
    CROSSBAR_INLINE inline Span changed_rows(Gate gate_of) {
        const auto differs = [&](const size_t row) CROSSBAR_INLINE -> bool {
            return gate_of(FIRST_PRE + row) != gates[row];
        };
        are_gates_unknown = false;
        return {rows, rows + find<ROWS>(differs, rows)};
    }

    __attribute__((noinline)) Span open_rows() {
        const auto is_open = [&](const size_t row) CROSSBAR_INLINE -> bool { return gates[row] != 0; };
        return {rows, rows + collect<ROWS>(is_open, rows)};
    }

    // A neuron's row is its number plus `shift`, if there is such a row.
    CROSSBAR_INLINE inline void note(const Span neurons, const int shift) {
        if (__builtin_expect(notes + neurons.size() > ROWS, 0)) return all_gates_change();
        int count = notes;
        for (const int neuron : neurons) {
            CROSSBAR_ONE_BY_ONE
            noted[count] = neuron + shift, count += unsigned(neuron + shift) < unsigned(ROWS);
        }
        notes = count;
    }

    template <class Gate, class Weight>
    CROSSBAR_INLINE inline void move_gates(const Span some, Gate gate_of, Weight weight_of) {
        T rise = 0;
        const auto move = [&](const int row) CROSSBAR_INLINE {
            const T before = gates[row], after = gates[row] = gate_of(FIRST_PRE + row);
            rise += std::abs(after) - std::abs(before);
            return after - before;
        };
        // The processor cannot predict the length of the list, so it pays to go through it only once.
        if (COLUMNS <= tile_size<T>() && __builtin_expect(!are_sums_unknown, 1)) {
            add(some, move, weight_of);
        } else {
            for (const int32_t& row : some) steps[&row - some.first] = move(row);
            if (COLUMNS > tile_size<T>() && !are_sums_unknown) add_steps(some, weight_of);
        }
        drift += some.size() * (2 * level + rise), level += rise;
    }

    template <class Weight>
    CROSSBAR_INLINE inline void add_steps(const Span some, Weight weight_of) {
        add(some, [&](const int32_t& row) CROSSBAR_INLINE { return steps[&row - some.first]; }, weight_of);
    }

    template <class Factor, class Weight>
    CROSSBAR_INLINE inline void add(const Span some, Factor factor_of, Weight weight_of) {
        if (is_matrix) {
            add_rows<COLUMNS>(sums, some, factor_of, [&](const int row, const size_t column) CROSSBAR_INLINE {
                return weight_of(FIRST_PRE + row, FIRST_POST + column, size_t(row) * COLUMNS + column);
            });
            return;
        }
        for (const int32_t& row : some) {
            const T factor = factor_of(row);
            for (const int32_t synapse : by_row.of(row))
                sums[(*post)[synapse] - FIRST_POST] += weight_of(FIRST_PRE + row, (*post)[synapse], synapse) * factor;
        }
    }

    template <class Weight>
    __attribute__((noinline)) void sum_afresh(Weight weight_of) {
        const Span open = open_rows();
        std::fill_n(sums, COLUMNS, 0);
        add(open, [&](const int32_t& row) CROSSBAR_INLINE { return gates[row]; }, weight_of);
        level = drift = 0, are_sums_unknown = false;
        for (const int row : open) level += std::abs(gates[row]);
    }

    template <class Weight>
    __attribute__((noinline)) void sum_columns(const Delivery delivery, Weight weight_of) {
        if (!is_matrix && !by_column.is_made()) by_column.make(*post, FIRST_POST, COLUMNS);
        const Span open = is_matrix ? open_rows() : Span{};
        delivery.visit_sources([&](const int neuron) CROSSBAR_INLINE {
            const int column = neuron - FIRST_POST;
            T sum = 0;
            const auto add = [&](const int row, const size_t synapse) CROSSBAR_INLINE {
                CROSSBAR_ONE_BY_ONE
                sum += weight_of(FIRST_PRE + row, neuron, synapse) * gates[row];
            };
            for (const int row : open) add(row, size_t(row) * COLUMNS + column);
            for (const int32_t synapse : is_matrix ? Span{} : by_column.of(column))
                if (gates[(*pre)[synapse] - FIRST_PRE] != 0) add((*pre)[synapse] - FIRST_PRE, synapse);
            sums[column] = sum;
        });
    }
};

}  // namespace crossbar

#endif
