{# USES_VARIABLES { N } #}
{% extends 'common_group.cpp' %}

{% block maincode %}
    {% set block, sums = block_of(owner), get_array_name(_target_var) %}
    const int _target_size = {{constant_or_scalar(_target_size_name, variables[_target_size_name])}};
    std::fill_n({{sums}} + {{_target_start}}, _target_size, 0);

    const size_t _vectorisation_idx = -1;
    {{scalar_code|autoindent}}

    static crossbar::MatrixCheck _check;
    if (_check.is_filled({{block}}, {{ends | join(', ')}})) {
        {% set onto_post = _index_var is sameas owner.variables['_synaptic_post'] %}
        {% from 'matrix_loop.cpp' import over_matrix %}
        {% call over_matrix(block) %}
        {{lines['pre'].plain|autoindent}}
        {{sums}}[{{'_post' if onto_post else '_pre'}}] += _synaptic_var;
        {% endcall %}
    } else {
        for (int _idx = 0; _idx < {{N}}; _idx++) {
            const size_t _vectorisation_idx = _idx;
            {{vector_code|autoindent}}
            {{sums}}[{{get_array_name(_index_var)}}[_idx]] += _synaptic_var;
        }
    }
{% endblock %}
