{% macro h_file() %}
#ifndef _BRIAN_NETWORK_H
#define _BRIAN_NETWORK_H

#include <atomic>
#include <bitset>
#include <chrono>

#include "brianlib/clocks.h"
#include "brianlib/crossbar.h"

typedef {{release.any_clock}} AnyClock;
typedef void (*Report)(double elapsed, double completed, double start, double duration);

class Network {
  public:
    double t = 0;
    void (*loop)(Network&) = nullptr;  // generated for each run, in kernels.cpp
    static double _last_run_time, _last_run_completed_fraction;
    static volatile bool _globally_stopped, _globally_running;  // for the handler of Ctrl-C

    void clear() {}
    void run(double duration, Report report, double report_period);

    // Calls step(due) until the run ends, where due[c] says whether clocks[c] has reached that moment.
    // `first` is clocks[0] with its own type. It is quickest if that is the clock which ticks most often.
    template <class First, int CLOCKS, class Step>
    CROSSBAR_INLINE inline void advance(First& first, AnyClock* const (&clocks)[CLOCKS], Step step) {
        for (AnyClock* clock : clocks) clock->set_interval(t, start + duration);
        for (;;) {
            t = *first.t;
            for (int c = 1; c < CLOCKS; c++) t = std::min(t, *clocks[c]->t);
            std::atomic_signal_fence(std::memory_order_release);  // a signal handler may read t
            std::bitset<CLOCKS> due;
            bool running = true;
            double alone_until = start + duration;
            for (int c = CLOCKS - 1; c >= 0; c--) {
                due[c] = *clocks[c]->t - t <= 1e-14;
                if (*clocks[c]->t == t) running = clocks[c]->running();
                if (c) alone_until = std::min(alone_until, *clocks[c]->t);
            }
            if (_globally_stopped) return;
            if (!running) break;
            if (is_timed && !look_at_the_time()) return;

            // While the first clock is due alone, its steps need none of the above.
            int64_t left = std::min(is_timed ? 16.0 : 1024.0, steps_in(alone_until - t, first) - 1);
            do {
                step(due);
                if (due[0]) first.First::tick();
            } while (--left > 0 && !_globally_stopped);
            for (int c = 1; c < CLOCKS; c++)
                if (due[c]) clocks[c]->tick();
        }
        t = start + duration;
    }

  private:
    double start, duration, report_period, next_report;
    Report report;
    bool is_timed;
    std::chrono::steady_clock::time_point began;

    static double steps_in(double seconds, const Clock& clock) { return seconds / *clock.dt; }
    template <class Irregular>
    static double steps_in(double, const Irregular&) { return 0; }

    double elapsed() const;
    bool look_at_the_time();
};

namespace crossbar {
{% for run in range(runs) %}
void _loop_{{run}}(Network&);
{% endfor %}
}

#endif
{% endmacro %}

{% macro cpp_file() %}
#include "network.h"

double Network::_last_run_time = 0, Network::_last_run_completed_fraction = 0;
volatile bool Network::_globally_stopped = false, Network::_globally_running = false;

void Network::run(double duration, Report report, double report_period) {
    this->duration = duration;
    this->report = report;
    this->report_period = next_report = report_period;
    start = t;
    is_timed = {{'report != nullptr' if maximum_run_time is none else 'true'}};
    began = std::chrono::steady_clock::now();

    if (report) report(0, 0, start, duration);
    _globally_running = true;
    _globally_stopped = false;
    loop(*this);
    _globally_running = false;
    _last_run_time = elapsed();
    _last_run_completed_fraction = duration > 0 ? (t - start) / duration : 1;
    if (report) report(_last_run_time, _last_run_completed_fraction, start, duration);
}

double Network::elapsed() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count();
}

// Reports if that is due, and returns whether the run may go on.
bool Network::look_at_the_time() {
    const double seconds = elapsed();
    if (report && seconds > next_report) {
        report(seconds, (t - start) / duration, start, duration);
        next_report += report_period;
    }
    return {{'true' if maximum_run_time is none else 'seconds <= %r' % maximum_run_time}};
}
{% endmacro %}
