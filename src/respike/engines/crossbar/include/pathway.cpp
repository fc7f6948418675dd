// What is the same for every model, and so is compiled once: above all, how a pathway is set up.
#include "brianlib/pathway.h"

#include <numeric>

const float _exponent_range[2] = {-127, 128};

SynapticPathway::SynapticPathway(std::vector<int32_t>& sources, int start, int stop)
    : sources(sources), start(start), stop(stop), queue(start, stop) {}

SynapticPathway::~SynapticPathway() = default;

// Under -ffast-math, which way a delay of half a step is rounded depends on how the compiler rearranges the division:
// in a loop it multiplies by 1 / dt, and for a single delay it does not. So each delay is rounded only once, and in the
// same two forms as on the stock device.
__attribute__((noinline)) static int in_steps(const double delay, const double dt) { return int(delay / dt + 0.5); }

template <class Seconds>
__attribute__((noinline)) static std::vector<int> in_steps(const std::vector<Seconds>& delays, const double dt) {
    if (delays.size() == 1) return {in_steps(delays[0], dt)};
    std::vector<int> steps(delays.size());
    for (size_t k = 0; k < delays.size(); k++) steps[k] = int(delays[k] / dt + 0.5);
    return steps;
}

template <class Seconds>
void SynapticPathway::prepare(std::vector<Seconds>& seconds, double dt, const std::vector<int32_t>& pre,
                              const std::vector<int32_t>& post, crossbar::Block block, size_t targets) {
    const std::vector<int> delays = in_steps(seconds, dt);
    const int delay = delays.empty() ? 0 : delays[0];
    const bool is_shared = std::all_of(delays.begin(), delays.end(), [=](int other) { return other == delay; });
    const bool uniform = is_shared && delay >= 0;
    const auto delay_of = [&](int32_t synapse) { return is_shared ? delay : delays[synapse]; };

    if (ring.empty()) {
        uses_ring = uniform;
        is_immediate = uniform && delay == 0;
        ring.resize(uniform ? delay + 1 : 1);
        for (size_t k = 0; k < ring.size(); k++) ring[k].next = &ring[(k + 1) % ring.size()];
        slot = ring.data();
    } else if (!(uses_ring && uniform && size_t(delay) + 1 == ring.size() && dt == queue.dt &&
                 sources.size() == size)) {
        queue_single_synapses();
    }
    size = sources.size();
    all_to_all = uses_ring && size > 0 && block.is_filled_by(pre, post);
    one_to_one = uses_ring && size > 1 && block.has_diagonal(pre, post);

    // One bundle for each neuron, even an empty one, and a further one for each further delay.
    const std::vector<int32_t> begins = sort_by_source();
    std::vector<int32_t> senders;
    std::vector<double> waits;  // in seconds again for Brian2's queue, but far from half a step
    bundles.clear();
    for (int32_t source = start; source < stop; source++) {
        int32_t first = begins[source - start];
        const int32_t end = begins[source - start + 1];
        const auto is_sooner = [&](int32_t a, int32_t b) { return delay_of(a) < delay_of(b); };
        if (!uniform) std::stable_sort(members.begin() + first, members.begin() + end, is_sooner);
        do {
            int32_t last = uniform ? end : first;
            while (last < end && !is_sooner(members[first], members[last])) last++;
            bundles.push_back({first, last, 0});
            senders.push_back(source);
            waits.push_back(dt * (first == end ? delay : delay_of(members[first])));
            first = last;
        } while (first < end);
    }

    is_bundled = uses_ring || 2 * bundles.size() <= size;
    is_ordered = uses_ring && std::is_sorted(sources.begin(), sources.end());
    is_banded = is_ordered && !all_to_all && find_bands(post);
    if (is_bundled) {
        bundle_what_is_queued();
        for (Bundle& bundle : bundles)
            for (int32_t k = bundle.first; k < bundle.last && !all_to_all; k++)
                bundle.pages |= crossbar::page_of(post[members[k]], targets);
        queue.prepare(waits.data(), int(waits.size()), senders.data(), int(senders.size()), dt);
    } else {
        waits.resize(size);
        for (size_t synapse = 0; synapse < size; synapse++) waits[synapse] = dt * delay_of(synapse);
        queue.prepare(waits.data(), int(size), sources.data(), int(size), dt);
    }
}

typedef const std::vector<int32_t>& Ends;
template void SynapticPathway::prepare(std::vector<float>&, double, Ends, Ends, crossbar::Block, size_t);
template void SynapticPathway::prepare(std::vector<double>&, double, Ends, Ends, crossbar::Block, size_t);

void SynapticPathway::push_any(int32_t* spikes, int count) {
    if (!uses_ring) {
        queue.advance();
        queue.push(spikes, count);
        return unqueue(*queue.peek());
    }
    while (count && *spikes < start) spikes++, count--;
    while (count && spikes[count - 1] >= stop) count--;
    if (is_immediate) return turn(spikes, count);
    slot->many.assign(spikes, spikes + count);
    turn(slot->many.data(), count);
}

void SynapticPathway::unqueue(const std::vector<int32_t>& events) {
    arrived = events.data(), arrivals = !events.empty();
    unqueued = {events.data(), events.data() + events.size()}, unqueued_pages = crossbar::ALL_PAGES;
    if (!is_bundled) return;
    size_t count = 0;
    unqueued_pages = 0;
    for (const int32_t event : events) {
        const crossbar::Span part = members_of(bundles[event]);
        if (unbundled.size() < count + part.size() + FEW) unbundled.resize(2 * count + part.size() + FEW);
        if (part.size() <= FEW && members.data() + members.size() - part.first >= FEW)
            std::memcpy(&unbundled[count], part.first, FEW * sizeof(int32_t));  // too many, as in push
        else
            std::copy(part.first, part.last, &unbundled[count]);
        count += part.size(), unqueued_pages |= bundles[event].pages;
    }
    unqueued = {unbundled.data(), unbundled.data() + count};
}

// Returns whether the bands are long enough for vectors.
bool SynapticPathway::find_bands(const std::vector<int32_t>& post) {
    size_t bands = 0;
    band_ends.resize(size);
    for (size_t next = size; next > 0; next--) {
        const bool goes_on = next < size && sources[next] == sources[next - 1] && post[next] == post[next - 1] + 1;
        band_ends[next - 1] = goes_on ? band_ends[next] : next;
        bands += !goes_on;
    }
    if (size < crossbar::LANES / 2 * bands) band_ends = std::vector<int32_t>();
    return !band_ends.empty();
}

// Lists the synapses in `members`, and returns where those of each neuron begin.
std::vector<int32_t> SynapticPathway::sort_by_source() {
    std::vector<int32_t> begins(stop - start + 2);
    for (const int32_t source : sources) begins[source - start + 2]++;
    std::partial_sum(begins.begin(), begins.end(), begins.begin());
    members.resize(size);
    for (size_t synapse = 0; synapse < size; synapse++) members[begins[sources[synapse] - start + 1]++] = synapse;
    return begins;
}

std::unique_ptr<CSpikeQueue> SynapticPathway::queued_synapses() const {
    std::unique_ptr<CSpikeQueue> plain(new CSpikeQueue(start, stop));
    plain->queue = queue.queue, plain->offset = queue.offset;
    if (!is_bundled) return plain;  // the queue holds the synapses themselves
    const Slot* later = slot;
    for (size_t wait = 1; uses_ring && wait < ring.size(); wait++) {
        later = later->next;
        plain->queue[wait].assign(later->spikes, later->spikes + later->count);
    }
    for (std::vector<int32_t>& events : plain->queue) {
        std::vector<int32_t> synapses;
        for (const int32_t event : events) {
            const crossbar::Span part = members_of(bundles[uses_ring ? event - start : event]);
            synapses.insert(synapses.end(), part.first, part.last);
        }
        events.swap(synapses);
    }
    return plain;
}

// A later run may change the delays, the step or the synapses. Spikes in flight keep what they were sent with.
void SynapticPathway::queue_single_synapses() {
    queue.queue.swap(queued_synapses()->queue);
    uses_ring = is_immediate = false;
}

void SynapticPathway::bundle_what_is_queued() {
    for (std::vector<int32_t>& synapses : queue.queue) {
        if (synapses.empty()) continue;
        bundles.push_back({int32_t(members.size()), int32_t(members.size() + synapses.size()), 0});
        members.insert(members.end(), synapses.begin(), synapses.end());
        synapses.assign(1, bundles.size() - 1);
    }
}
