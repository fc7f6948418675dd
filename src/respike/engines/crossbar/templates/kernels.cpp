// Every code object and every main loop in one translation unit, so that the compiler sees a whole step.
// Each code object keeps a namespace of its own. Its headers come first, outside that namespace.
#include <new>

#include "brianlib/calendar.h"
#include "brianlib/columns.h"
#include "brianlib/sums.h"
#include "objects.h"
{% for header in program.units | map(attribute='headers') | sum(start=[]) | unique(case_sensitive=True) %}
#include {{header}}
{% endfor %}

#include "network.cpp"

unsigned crossbar::runs_begun = 0;

// Arrays start on a cache line. Vector loads are faster, and a loop splits the same way in every run.
void* operator new(std::size_t size) {
    void* memory;
    if (posix_memalign(&memory, size >= 64 ? 64 : 16, size ? size : 1)) throw std::bad_alloc();
    return memory;
}
void operator delete(void* memory) noexcept { std::free(memory); }

{% for unit in program.units %}
namespace {
namespace _unit_{{unit.name}} {
crossbar::Pages _awake, _written;
const bool _wakes = {{(program.woken_by(unit) != []) | lower}};  // whether anything reads _written
{% for array in unit.access.transposed %}
const bool _others_write{{array}} = {{program.others_write(unit, array) | lower}};
const bool _others_use{{array}} = {{unit.access.shares(array, program.scheduled | map(attribute='access')) | lower}};
{% endfor %}
{% if unit.access.timer %}
const bool _has_calendar = {{program.has_calendar(unit) | lower}};
crossbar::Calendar<{{unit.access.timer.type}}, {{unit.access.timer.size}}> _calendar;
inline void _wake(const crossbar::Pages pages) { _calendar.is_stale |= pages != 0; }
{% else %}
inline void _wake(const crossbar::Pages pages) { _awake |= pages; }
{% endif %}
{% if unit.access.sum %}
{% set block = unit.access.sum.block %}
crossbar::GatedSum<{{unit.access.sum.type}}, {{block.first_pre}}, {{block.rows}}, {{block.first_post}}, {{block.columns}}> _sum;
{% endif %}
#include "{{unit.file}}"
}
}
{% for macro in unit.macros %}
#undef {{macro}}
{% endfor %}
{% for function in unit.functions if function in called or function != '_run_' + unit.name %}
void {{function}}() { _unit_{{unit.name}}::{{function}}(); }
{% endfor %}

{% endfor %}
{% for schedule in program.schedules %}
void crossbar::_loop_{{loop.index0}}(Network& network) {
    {% for sleeper in program.sleepers %}
    _unit_{{sleeper.name}}::_wake(crossbar::ALL_PAGES);
    {% endfor %}
    {% set sums = program.step(schedule) | map(attribute=1) | selectattr('access.sum') | list %}
    {% for sum in sums %}
    _unit_{{sum.name}}::_begin_run();
    {% endfor %}
    {% if schedule.clocks %}
    AnyClock* const clocks[] = { {% for clock in schedule.clocks %}&brian::{{clock}}, {% endfor %} };
    network.advance(brian::{{schedule.clocks[0]}}, clocks, [](const std::bitset<{{schedule.clocks | length}}> due) CROSSBAR_INLINE {
        {% for clock, unit in program.step(schedule) %}
        if (due[{{clock}}]{{' && _unit_%s::_has_events()' % unit.name if unit.is_event_driven else ''}}) {
            {% for sum in sums %}
            {% for report in sum.access.sum.reports(unit.access, '_unit_' + unit.name).before %}
            _unit_{{sum.name}}::{{report}};
            {% endfor %}
            {% endfor %}
            _unit_{{unit.name}}::_run_{{unit.name}}();
            {% for sum in sums %}
            {% for report in sum.access.sum.reports(unit.access, '_unit_' + unit.name).after %}
            _unit_{{sum.name}}::{{report}};
            {% endfor %}
            {% endfor %}
            {% for sleeper, pages in program.woken_by(unit) %}
            _unit_{{sleeper.name}}::_wake({{pages}});
            {% endfor %}
        }
        {% endfor %}
    });
    {% endif %}
    crossbar::Unwritten::write_all();
}

{% endfor %}
