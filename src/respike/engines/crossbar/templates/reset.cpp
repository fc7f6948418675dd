{# USES_VARIABLES { N } #}
{% extends 'common_group.cpp' %}

{% block maincode %}
    {% set events = get_array_name(eventspace_variable) %}
    const size_t _vectorisation_idx = -1;
    {{scalar_code|autoindent}}

    _written = 0;
    for (const size_t _idx : crossbar::Span{ {{events}}, {{events}} + {{events}}[N] }) {
        const size_t _vectorisation_idx = _idx;
        {{vector_code|autoindent}}
        if (_wakes) _written |= crossbar::page_of(_idx, N);
    }
{% endblock %}

{% block extra_functions_cpp %}
{% set events = 'brian::' + get_array_name(eventspace_variable, access_data=False) %}
inline crossbar::Span _events() { return { {{events}}, {{events}} + {{events}}[{{eventspace_variable.size - 1}}] }; }
{% if is_pure %}
inline bool _has_events() { return !_events().empty(); }
{% endif %}
{% endblock %}
