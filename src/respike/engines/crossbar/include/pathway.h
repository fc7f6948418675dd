// Carries the events of a pathway to its synapses, in the order of Brian2's own queue.
//
// The synapses of one neuron that have the same delay travel together, as a bundle. With one delay for all synapses
// the pathway keeps the spiking neurons, in a ring with a slot for each step of the delay. Otherwise it keeps their
// bundles in Brian2's queue, or the synapses themselves if few of them share a delay.
#ifndef CROSSBAR_PATHWAY_H
#define CROSSBAR_PATHWAY_H

#include <numeric>

#include "brianlib/pages.h"
#include "brianlib/spikequeue.h"

class SynapticPathway {
  public:
    bool all_to_all = false;  // then due() gives the rows or columns of a matrix

    SynapticPathway(std::vector<int32_t>& sources, int start, int stop)
        : sources(sources), start(start), stop(stop), queue(start, stop) {}

    // `post` counts in a group of `targets` neurons.
    template <class Seconds>
    __attribute__((cold)) void prepare(std::vector<Seconds>& delays, double dt, const std::vector<int32_t>& pre,
                                       const std::vector<int32_t>& post, crossbar::Block block, size_t targets) {
        const auto steps = [dt](Seconds delay) { return size_t(delay / dt + 0.5); };
        const size_t delay = delays.empty() ? 0 : steps(delays[0]);
        const bool uniform = std::all_of(delays.begin(), delays.end(), [&](Seconds d) { return steps(d) == delay; });

        if (ring.empty()) {
            uses_ring = uniform;
            ring.resize(slots = delay + 1);
        } else if (!(uses_ring && uniform && delay + 1 == slots && dt == queue.dt && sources.size() == size)) {
            queue_single_synapses();
        }
        size = sources.size();
        all_to_all = uses_ring && size > 0 && block.is_filled_by(pre, post);

        // One bundle for each neuron, even an empty one, and a further one for each further delay.
        const std::vector<int32_t> begins = sort_by_source();
        std::vector<int32_t> senders;
        std::vector<Seconds> waits;
        bundles.clear();
        for (int32_t source = start; source < stop; source++) {
            int32_t first = begins[source - start];
            const int32_t end = begins[source - start + 1];
            const auto is_sooner = [&](int32_t a, int32_t b) { return steps(delays[a]) < steps(delays[b]); };
            if (!uniform) std::stable_sort(members.begin() + first, members.begin() + end, is_sooner);
            do {
                int32_t last = uniform ? end : first;
                while (last < end && !is_sooner(members[first], members[last])) last++;
                bundles.push_back({first, last, 0});
                senders.push_back(source);
                waits.push_back(delays.empty() ? 0 : delays[uniform || first == end ? 0 : members[first]]);
                first = last;
            } while (first < end);
        }

        is_bundled = uses_ring || 2 * bundles.size() <= size;
        if (is_bundled) {
            bundle_what_is_queued();
            for (Bundle& bundle : bundles)
                for (int32_t k = bundle.first; k < bundle.last && !all_to_all; k++)
                    bundle.pages |= crossbar::page_of(post[members[k]], targets);
            queue.prepare(waits.data(), int(waits.size()), senders.data(), int(senders.size()), dt);
        } else {
            queue.prepare(delays.data(), int(delays.size()), sources.data(), int(size), dt);
        }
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

    // The events of this step. What an event is depends on where they are kept, so only this class may read it.
    crossbar::Span due() const { return arrived; }

    crossbar::Span synapses_of(const int32_t& event) const {
        if (!is_bundled) return {&event, &event + 1};
        const Bundle& bundle = bundle_of(event);
        return {members.data() + bundle.first, members.data() + bundle.last};
    }

    // Where the targets of an event's synapses are.
    crossbar::Pages pages_of(const int32_t event) const {
        return is_bundled ? bundle_of(event).pages : crossbar::ALL_PAGES;
    }

  private:
    struct Slot {
        std::vector<int32_t> spikes = std::vector<int32_t>(FEW);
        size_t count = 0;

        crossbar::Span span() const { return {spikes.data(), spikes.data() + count}; }
    };
    struct Bundle {
        int32_t first, last;  // in `members`
        crossbar::Pages pages;
    };
    static const int FEW = 16;

    std::vector<int32_t>& sources;
    const int start, stop;
    CSpikeQueue queue;
    bool uses_ring = false, is_bundled = false;
    std::vector<Slot> ring;
    size_t slots = 0, now = 0;  // `now` is the slot that was delivered last
    size_t size = 0;            // the number of synapses
    crossbar::Span arrived{nullptr, nullptr};
    std::vector<int32_t> members;
    std::vector<Bundle> bundles;

    const Bundle& bundle_of(const int32_t event) const { return bundles[uses_ring ? event - start : event]; }

    __attribute__((noinline)) void push_to_queue(int32_t* spikes, int count) {
        queue.advance();
        queue.push(spikes, count);
        const std::vector<int32_t>& events = *queue.peek();
        arrived = {events.data(), events.data() + events.size()};
    }

    // Lists the synapses in `members`, and returns where those of each neuron begin.
    __attribute__((noinline)) std::vector<int32_t> sort_by_source() {
        std::vector<int32_t> begins(stop - start + 2);
        for (const int32_t source : sources) begins[source - start + 2]++;
        std::partial_sum(begins.begin(), begins.end(), begins.begin());
        members.resize(size);
        for (size_t synapse = 0; synapse < size; synapse++) members[begins[sources[synapse] - start + 1]++] = synapse;
        return begins;
    }

    // A later run may change the delays, the step or the synapses. Spikes in flight keep what they were sent with.
    __attribute__((cold)) void queue_single_synapses() {
        for (size_t wait = 1; uses_ring && wait < slots; wait++) {
            const crossbar::Span spikes = ring[(now + wait) % slots].span();
            queue.queue[wait].assign(spikes.first, spikes.last);
        }
        for (std::vector<int32_t>& events : queue.queue) {
            std::vector<int32_t> synapses;
            for (const int32_t& event : events)
                synapses.insert(synapses.end(), synapses_of(event).first, synapses_of(event).last);
            events.swap(synapses);
        }
        uses_ring = false;
    }

    __attribute__((cold)) void bundle_what_is_queued() {
        for (std::vector<int32_t>& synapses : queue.queue) {
            if (synapses.empty()) continue;
            bundles.push_back({int32_t(members.size()), int32_t(members.size() + synapses.size()), 0});
            members.insert(members.end(), synapses.begin(), synapses.end());
            synapses.assign(1, bundles.size() - 1);
        }
    }
};

#endif
