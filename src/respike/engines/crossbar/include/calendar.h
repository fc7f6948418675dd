// For a threshold such as `t >= next_spike`: the pages in which a neuron's time comes, for each of the next steps.
#ifndef CROSSBAR_CALENDAR_H
#define CROSSBAR_CALENDAR_H

#include "brianlib/pages.h"

namespace crossbar {

// A time that is not a number never comes.
template <class A, class B>
CROSSBAR_INLINE inline auto earlier(A a, B b) -> decltype(a + b) {
    return (a < b) | (b != b) ? a : b;
}

// Only the speed depends on `now` rising by dt in each step. Any other course of it finds the same neurons.
template <class T, int N>
class Calendar {
  public:
    bool is_stale = true;  // the times have changed, other than those of the neurons that were found last

    // The same as find, for a condition that cannot hold while time_of(neuron) > now.
    template <class Condition, class Time>
    CROSSBAR_INLINE inline int find(Condition holds, Time time_of, const T now, const T dt, int32_t* found) {
        const auto file = [&](const size_t neuron) CROSSBAR_INLINE {
            const T place = place_of(time_of(neuron)), capped = place < last ? place : last;  // also if not a number
            slots[int(capped > first ? capped : first)] |= page_of(neuron, N);
        };
        // Usually the next slot is due. The processor can assume that, and go on before it has the time.
        const T place = place_of(now);
        Pages due;
        if (__builtin_expect(!is_stale && place >= first && place < first + 2 && current + 1 < SLOTS, 1)) {
            for (int k = 0; k < found[N]; k++) file(found[k]);
            due = slots[current];
            if (__builtin_expect(place >= first + 1, 1)) due |= slots[++current], first += 1;
        } else {
            std::fill_n(slots, SLOTS, 0);
            origin = now, rate = 1 / dt, first = current = 0, last = SLOTS, is_stale = !std::isfinite(now);
            if (is_stale) return crossbar::find<N>(holds, found);
            const auto is_near = [=](size_t neuron) CROSSBAR_INLINE -> bool {
                return place_of(time_of(neuron)) < SLOTS;
            };
            for (const int neuron : Span{found, found + crossbar::find<N>(is_near, found)}) file(neuron);
            due = slots[0];
        }

        const T limit = origin + (first + 2 * MARGIN) * dt;
        const auto is_held_back = [=](const size_t k) CROSSBAR_INLINE -> bool {
            return (time_of(k) <= limit) & !holds(k);
        };
        int count = 0;
        slots[current] = visit_pages<N>(due, [&](const int first, const int size) CROSSBAR_INLINE -> bool {
            const int SIZE = page_size(N);
            count += find_in_page<N>(holds, found + count, first, size);
            return size == SIZE ? anywhere<SIZE>(is_held_back, first) : anywhere<N % SIZE>(is_held_back, first);
        });
        return count;
    }

  private:
    static const int SLOTS = 512;
    static constexpr T MARGIN = 1 / 256.0;  // of a step, so that a rounded `now` stays in its slot

    Pages slots[SLOTS + 1];  // the last one takes what lies further ahead
    int current = 0;
    T first = 0, last = 0;  // `current` and SLOTS
    T origin = 0, rate = 0;

    // Its whole part is the slot.
    CROSSBAR_INLINE inline T place_of(const T time) const { return (time - origin) * rate + (1 - MARGIN); }
};

}  // namespace crossbar

#endif
