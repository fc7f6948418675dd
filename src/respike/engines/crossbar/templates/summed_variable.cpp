{# USES_VARIABLES { N } #}
{% extends 'common_group.cpp' %}

{% block maincode %}
    {% set sums = get_array_name(_target_var) %}
    {% set source, target = owner.source, owner.target %}
    const int _target_size = {{constant_or_scalar(_target_size_name, variables[_target_size_name])}};
    std::fill_n({{sums}} + {{_target_start}}, _target_size, 0);

    const size_t _vectorisation_idx = -1;
    {{scalar_code|autoindent}}

    {% if source.__class__.__name__ != 'Synapses' and target.__class__.__name__ != 'Synapses' %}
    static crossbar::OncePerRun _check;
    static bool _all_to_all;
    if (_check.is_due())
        _all_to_all = crossbar::Block{ {{source.start}}, {{source.stop}}, {{target.start}}, {{target.stop}} }.is_filled_by(
            {{get_array_name(owner.variables['_synaptic_pre'], access_data=False)}},
            {{get_array_name(owner.variables['_synaptic_post'], access_data=False)}});
    if (_all_to_all) {
        {% set onto_post = _index_var is sameas owner.variables['_synaptic_post'] %}
        const int _columns = {{target.stop - target.start}};
        for (int _pre = {{source.start}}; _pre < {{source.stop}}; _pre++) {
            for (int _k = 0; _k < _columns; _k++) {
                const size_t _idx = size_t(_pre - {{source.start}}) * _columns + _k;
                const int _post = {{target.start}} + _k;
                const size_t _vectorisation_idx = _idx;
                {{lines['pre'].code|autoindent}}
                {{sums}}[{{'_post' if onto_post else '_pre'}}] += _synaptic_var;
            }
        }
        return;
    }
    {% endif %}

    for (int _idx = 0; _idx < {{N}}; _idx++) {
        const size_t _vectorisation_idx = _idx;
        {{vector_code|autoindent}}
        {{sums}}[{{get_array_name(_index_var)}}[_idx]] += _synaptic_var;
    }
{% endblock %}
