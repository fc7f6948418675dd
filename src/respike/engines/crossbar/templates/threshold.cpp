{# USES_VARIABLES { N } #}
{% extends 'common_group.cpp' %}

{% block maincode %}
    {% set events, size = get_array_name(eventspace_variable), variables['N'].value %}
    const int _vectorisation_idx = -1;
    {{scalar_code|autoindent}}

    {{prefetch.before|autoindent}}
    const auto _crossed = [=](const size_t _idx) CROSSBAR_INLINE -> bool {
        const size_t _vectorisation_idx = _idx;
        {{(prefetch.code or vector_code)|autoindent}}
        return _cond;
    };
    {% if may_reorder %}
    const bool _possible = {{guards | join(' && ') or 'true'}};
    {% if sleeps %}
    const int _count = _possible ? crossbar::find_awake<{{size}}>(_crossed, {{events}}, _awake) : 0;
    {% elif timer %}
    const auto _time_of = [=](const size_t _idx) CROSSBAR_INLINE { return {{timer.earliest}}; };
    const int _count = _has_calendar ? _calendar.find(_crossed, _time_of, {{timer.now}}, *brian::{{owner.clock.name}}.dt, {{events}})
                                     : _possible ? crossbar::find<{{size}}>(_crossed, {{events}}) : 0;
    {% elif unless_refractory %}
    const auto _would_cross = [=](const size_t _idx) CROSSBAR_INLINE -> bool {
        const size_t _vectorisation_idx = _idx;
        {{unless_refractory|autoindent}}
        return _cond;
    };
    int _count = 0;
    for (const int _idx : crossbar::Span{ {{events}}, {{events}} + (_possible ? crossbar::find<{{size}}>(_would_cross, {{events}}) : 0) })
        {{events}}[_count] = _idx, _count += bool({{get_array_name(variables['not_refractory'])}}[_idx]);
    {% else %}
    const int _count = _possible ? crossbar::find<{{size}}>(_crossed, {{events}}) : 0;
    {% endif %}
    {% else %}
    const int _count = crossbar::find_in_order<{{size}}>(_crossed, {{events}});
    {% endif %}
    {{events}}[N] = _count;
    {% if _uses_refractory %}
    for (int _k = 0; _k < _count; _k++) {
        {{not_refractory}}[{{events}}[_k]] = false;
        {{lastspike}}[{{events}}[_k]] = {{t}};
    }
    {% endif %}
{% endblock %}

{% block after_code %}
    {{get_array_name(eventspace_variable)}}[N] = 0;
{% endblock %}
