// Carries the events of a pathway to its synapses, in the order of Brian2's own queue.
//
// With one delay for all synapses it keeps the spiking neurons, in a ring with a slot for each step of the delay.
// Otherwise it keeps their synapses, in Brian2's queue.
#ifndef CROSSBAR_PATHWAY_H
#define CROSSBAR_PATHWAY_H

#include "brianlib/crossbar.h"
#include "brianlib/spikequeue.h"

class SynapticPathway {
  public:
    bool all_to_all = false;  // then due() gives the rows or columns of a matrix

    SynapticPathway(std::vector<int32_t>& sources, int start, int stop)
        : sources(sources), start(start), stop(stop), queue(start, stop) {}

    template <class Seconds>
    void prepare(std::vector<Seconds>& delays, double dt, const std::vector<int32_t>& pre,
                 const std::vector<int32_t>& post, crossbar::Block block) {
        const auto steps = [dt](Seconds delay) { return size_t(delay / dt + 0.5); };
        const size_t delay = delays.empty() ? 0 : steps(delays[0]);
        const bool uniform = std::all_of(delays.begin(), delays.end(), [&](Seconds d) { return steps(d) == delay; });

        if (ring.empty()) {
            uses_ring = uniform;
            ring.resize(slots = delay + 1);
        } else if (uses_ring && !(uniform && delay + 1 == slots && dt == queue.dt && sources.size() == size)) {
            hand_over_to_queue();
        }
        size = sources.size();
        all_to_all = uses_ring && size > 0 && block.is_filled_by(pre, post);
        queue.prepare(delays.data(), int(delays.size()), sources.data(), int(size), dt);
    }

    // `events` is a group's list of events, with their number in its last element.
    CROSSBAR_INLINE inline void push(int32_t* events, const int length, const bool is_whole_group) {
        if (!uses_ring) return push_to_queue(events, events[length - 1]);
        arrived = {events, events + events[length - 1]};
        if (!is_whole_group) {
            while (!arrived.empty() && *arrived.first < start) arrived.first++;
            while (!arrived.empty() && arrived.last[-1] >= stop) arrived.last--;
        }
        if (slots == 1) return;

        Slot& slot = ring[now];
        slot.count = arrived.last - arrived.first;
        if (is_whole_group && slot.count <= FEW) {
            // Copying more than is needed costs less than a loop whose length the processor cannot predict.
            std::memcpy(slot.spikes.data(), events, sizeof *events * (length < FEW ? length : FEW));
        } else {
            slot.spikes.resize(std::max(slot.spikes.size(), slot.count));
            std::copy(arrived.first, arrived.last, slot.spikes.begin());
        }
        now = now + 1 == slots ? 0 : now + 1;
        arrived = ring[now].span();
    }

    // The events of this step. What an event is depends on where they are kept, so only synapses_of() may read it.
    crossbar::Span due() const { return arrived; }

    crossbar::Span synapses_of(const int32_t& event) const {
        if (!uses_ring) return {&event, &event + 1};
        return span(queue.synapses[event - start]);
    }

  private:
    struct Slot {
        std::vector<int32_t> spikes = std::vector<int32_t>(FEW);
        size_t count = 0;

        crossbar::Span span() const { return {spikes.data(), spikes.data() + count}; }
    };
    static const int FEW = 16;

    std::vector<int32_t>& sources;
    const int start, stop;
    CSpikeQueue queue;
    bool uses_ring = false;
    std::vector<Slot> ring;
    size_t slots = 0, now = 0;  // `now` is the slot that was delivered last
    size_t size = 0;            // the number of synapses
    crossbar::Span arrived{nullptr, nullptr};

    static crossbar::Span span(const std::vector<int32_t>& values) {
        return {values.data(), values.data() + values.size()};
    }

    __attribute__((noinline)) void push_to_queue(int32_t* spikes, int count) {
        queue.advance();
        queue.push(spikes, count);
        arrived = span(*queue.peek());
    }

    // A later run changed the delays, the step or the synapses. Spikes in flight keep what they were sent with.
    void hand_over_to_queue() {
        for (size_t wait = 1; wait < slots; wait++)
            for (const int32_t& spike : ring[(now + wait) % slots].span())
                for (const int32_t synapse : synapses_of(spike)) queue.queue[wait].push_back(synapse);
        uses_ring = false;
    }
};

#endif
