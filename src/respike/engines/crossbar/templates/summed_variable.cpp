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
        for (int _row = 0; _row < {{block.rows}}; _row++) {
            for (int _k = 0; _k < {{block.columns}}; _k++) {
                const int _pre = {{block.first_pre}} + _row, _post = {{block.first_post}} + _k;
                const size_t _idx = size_t(_row) * {{block.columns}} + _k;
                const size_t _vectorisation_idx = _idx;
                {{lines['pre'].plain|autoindent}}
                {{sums}}[{{'_post' if onto_post else '_pre'}}] += _synaptic_var;
            }
        }
    } else {
        for (int _idx = 0; _idx < {{N}}; _idx++) {
            const size_t _vectorisation_idx = _idx;
            {{vector_code|autoindent}}
            {{sums}}[{{get_array_name(_index_var)}}[_idx]] += _synaptic_var;
        }
    }
{% endblock %}
