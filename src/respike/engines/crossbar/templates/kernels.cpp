// Every code object and every main loop in one translation unit, so that the compiler sees a whole step.
// Each code object keeps a namespace of its own. Its headers come first, so that it finds them already included.
#include <new>

#include "brianlib/pages.h"
#include "objects.h"
{% for header in units | map(attribute='headers') | sum(start=[]) | unique if 'code_objects/' not in header %}
#include {{header}}
{% endfor %}

#include "network.cpp"

unsigned crossbar::runs_begun = 0;
const bool _constants_change = {{constants_change | lower}};  // Brian2 lets a run write to a variable marked constant

// Arrays start on a cache line. Vector loads are faster, and a loop splits the same way in every run.
void* operator new(std::size_t size) {
    void* memory;
    if (posix_memalign(&memory, size >= 64 ? 64 : 16, size ? size : 1)) throw std::bad_alloc();
    return memory;
}
void operator delete(void* memory) noexcept { std::free(memory); }

{% set _sleepers = units | selectattr('access.watched') | list %}
{% set _scheduled = schedules | sum(start=[]) | map(attribute=1) | list %}
{% for unit in units %}
namespace {
namespace _unit_{{unit.name}} {
crossbar::Pages _awake, _written;
const bool _wakes = {{(_sleepers | length > 0) | lower}};  // whether anything reads _written
#include "{{unit.file}}"
}
}
{% for macro in unit.macros %}
#undef {{macro}}
{% endfor %}
{% for function in unit.functions if function not in _scheduled %}
void {{function}}() { _unit_{{unit.name}}::{{function}}(); }
{% endfor %}

{% endfor %}
{% for schedule in schedules %}
{% set clocks = schedule | map(attribute=0) | unique(case_sensitive=True) | list %}
void crossbar::_loop_{{loop.index0}}(Network& network) {
    {% for sleeper in _sleepers %}
    _unit_{{sleeper.name}}::_awake = crossbar::ALL_PAGES;
    {% endfor %}
    {% if clocks %}
    Clock* const clocks[] = { {% for clock in clocks %}&brian::{{clock}}, {% endfor %} };
    network.advance(clocks, [](const bool* due) CROSSBAR_INLINE {
        {% for clock, function in schedule if function != 'NULL' %}
        {% set unit = units | selectattr('name', '==', function[5:]) | first %}
        if (due[{{clocks.index(clock)}}]) {
            _unit_{{unit.name}}::{{function}}();
            {% for sleeper in _sleepers if unit.wakes(sleeper) %}
            _unit_{{sleeper.name}}::_awake |= {{unit.wakes(sleeper)}};
            {% endfor %}
        }
        {% endfor %}
    });
    {% endif %}
}

{% endfor %}
