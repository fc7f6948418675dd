{# USES_VARIABLES { _synaptic_pre } #}
{% extends 'common_synapses.cpp' %}

{% block maincode %}
    {% set block, line = block_of(owner), lines[pathway.prepost] %}
    const crossbar::Span _due = {{pathway.name}}.due();
    _written = 0;
    if ({{'!_due.empty()' if is_pure else 'true'}}) {
        const size_t _vectorisation_idx = -1;
        {{scalar_code|autoindent}}

        if (!{{pathway.name}}.all_to_all) {
            for (const int32_t& _event : _due) {
                if (_wakes) _written |= {{pathway.name}}.pages_of(_event);
                for (const size_t _idx : {{pathway.name}}.synapses_of(_event)) {
                    const size_t _vectorisation_idx = _idx;
                    {{vector_code|autoindent}}
                }
            }
        } else {
            // The synapses are a matrix in row order, so their indices are computed and not looked up.
            const int _rows = {{block.rows}}, _columns = {{block.columns}};
            for (const int _{{pathway.prepost}} : _due) {
                _written = crossbar::ALL_PAGES;
                {% for type, array in line.transposed %}
                static crossbar::Transposed<{{type}}> _transposed{{array}};
                const {{type}}* _column{{array}} =
                    _transposed{{array}}.column({{array}}, _rows, _columns, _post - {{block.first_post}}, _constants_change);
                {% endfor %}
                {% for type, sum, element in line.sums %}
                {{type}} {{sum}} = 0;
                {% endfor %}
                {% if line.sums %}
                #pragma omp simd reduction(+ : {{line.sums | map(attribute=1) | join(', ')}})
                {% elif line.independent %}
                CROSSBAR_INDEPENDENT
                {% endif %}
                {% if pathway.prepost == 'pre' %}
                for (int _k = 0; _k < _columns; _k++) {
                    const int _post = {{block.first_post}} + _k;
                    const size_t _idx = size_t(_pre - {{block.first_pre}}) * _columns + _k;
                {% else %}
                for (int _k = 0; _k < _rows; _k++) {
                    const int _pre = {{block.first_pre}} + _k;
                    const size_t _idx = size_t(_k) * _columns + size_t(_post - {{block.first_post}});
                {% endif %}
                    const size_t _vectorisation_idx = _idx;
                    {{line.code|autoindent}}
                }
                {% for type, sum, element in line.sums %}
                {{element}} += {{sum}};
                {% endfor %}
            }
        }
    }
{% endblock %}
