{# USES_VARIABLES { N } #}
{% extends 'common_group.cpp' %}

{% block maincode %}
    {% set events = get_array_name(eventspace_variable) %}
    const int _vectorisation_idx = -1;
    {{scalar_code|autoindent}}

    const auto _crossed = [=](const size_t _idx) CROSSBAR_INLINE -> bool {
        const size_t _vectorisation_idx = _idx;
        {{vector_code|autoindent}}
        return _cond;
    };
    {% if is_pure %}
    const bool _possible = {{guards | join(' && ') or 'true'}};
    {% if sleeps %}
    const int _count = _possible ? crossbar::find_awake<{{variables['N'].value}}>(_crossed, {{events}}, _awake) : 0;
    {% else %}
    const int _count = _possible ? crossbar::find<{{variables['N'].value}}>(_crossed, {{events}}) : 0;
    {% endif %}
    {% else %}
    const int _count = crossbar::find_in_order<{{variables['N'].value}}>(_crossed, {{events}});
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
