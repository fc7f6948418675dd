// Carries the events of a pathway to its synapses, in the order of Brian2's own queue.
//
// The synapses of one neuron that have the same delay travel together, as a bundle. With one delay for all synapses
// the pathway keeps the spiking neurons, in a ring with a slot for each step of the delay. Otherwise it keeps their
// bundles in Brian2's queue, or the synapses themselves if few of them share a delay. All that leaves that queue in a
// step arrives as one event, since one long loop is quicker than many short ones.
#ifndef CROSSBAR_PATHWAY_H
#define CROSSBAR_PATHWAY_H

#include <memory>

#include "brianlib/pages.h"
#include "brianlib/spikequeue.h"

class SynapticPathway {
  public:
    bool all_to_all = false;  // then due() gives the rows or columns of a matrix
    bool one_to_one = false;  // then due() gives neurons, and the k-th has synapse k onto the k-th of the other end
    bool is_ordered = false;  // then an event's synapses are neighbours
    bool is_banded = false;   // and their targets come in long bands of neighbours

    SynapticPathway(std::vector<int32_t>& sources, int start, int stop);
    ~SynapticPathway();

    // `post` counts in a group of `targets` neurons.
    template <class Seconds>
    void prepare(std::vector<Seconds>& delays, double dt, const std::vector<int32_t>& pre,
                 const std::vector<int32_t>& post, crossbar::Block block, size_t targets);

    // `events` is a group's list of events, with their number in its last element.
    CROSSBAR_INLINE inline void push(int32_t* events, const int length, const bool is_whole_group) {
        const int count = events[length - 1];
        if (is_whole_group && is_immediate) {
            arrived = events, arrivals = count;
        } else if (is_whole_group && uses_ring && __builtin_expect(count <= FEW, 1)) {
            // Copying more than is needed costs less than a loop whose length the processor cannot predict.
            std::memcpy(slot->few, events, sizeof *events * (length < FEW ? length : FEW));
            turn(slot->few, count);
        } else {
            push_any(events, count);
        }
    }

    // The events of this step. What an event is depends on where they are kept, so only this class may read it.
    crossbar::Span due() const { return {arrived, arrived + arrivals}; }
    bool has_events() const { return arrivals; }

    crossbar::Span synapses_of(const int32_t event) const {
        return uses_ring ? members_of(bundles[event - start]) : unqueued;
    }

    // The first synapse after the band that this one is in.
    size_t band_end(const size_t synapse) const { return band_ends[synapse]; }

    // Where the targets of an event's synapses are.
    crossbar::Pages pages_of(const int32_t event) const {
        return uses_ring ? bundles[event - start].pages : unqueued_pages;
    }

    // The spikes in flight, as the stock device would hold them.
    std::unique_ptr<CSpikeQueue> queued_synapses() const;

  private:
    static const int FEW = 16;
    struct Slot {
        int32_t few[FEW] = {};
        const int32_t* spikes = nullptr;  // in `few` or in `many`
        int32_t count = 0;
        Slot* next = nullptr;
        std::vector<int32_t> many;
    };
    struct Bundle {
        int32_t first, last;  // in `members`
        crossbar::Pages pages;
    };

    bool uses_ring = false, is_immediate = false, is_bundled = false;
    const int32_t* arrived = nullptr;
    int32_t arrivals = 0;
    Slot* slot = nullptr;  // the one that was delivered last
    std::vector<Slot> ring;
    std::vector<int32_t>& sources;
    const int start, stop;
    CSpikeQueue queue;
    size_t size = 0;  // the number of synapses
    std::vector<int32_t> members, band_ends;
    std::vector<Bundle> bundles;
    crossbar::Span unqueued = {};  // the synapses that left the queue in this step
    crossbar::Pages unqueued_pages = 0;
    std::vector<int32_t> unbundled;

    crossbar::Span members_of(const Bundle& bundle) const {
        return {members.data() + bundle.first, members.data() + bundle.last};
    }

    CROSSBAR_INLINE inline void turn(const int32_t* spikes, int count) {
        slot->spikes = spikes, slot->count = count;
        slot = slot->next;
        arrived = slot->spikes, arrivals = slot->count;
    }

    void push_any(int32_t* spikes, int count);
    void unqueue(const std::vector<int32_t>& events);
    bool find_bands(const std::vector<int32_t>& post);
    std::vector<int32_t> sort_by_source();
    void queue_single_synapses();
    void bundle_what_is_queued();
};

#endif
