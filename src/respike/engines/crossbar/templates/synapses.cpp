{# USES_VARIABLES { _synaptic_pre } #}
{% extends 'common_synapses.cpp' %}

{% block maincode %}
    {% set synapses = pathway.synapses %}
    {% set line = lines[pathway.prepost] %}
    {% set rows = synapses.source.stop - synapses.source.start %}
    {% set columns = synapses.target.stop - synapses.target.start %}
    const crossbar::Span _due = {{pathway.name}}.due();
    {% if is_pure %}
    if (_due.empty()) return;
    {% endif %}

    const size_t _vectorisation_idx = -1;
    {{scalar_code|autoindent}}

    {% if synapses.source.__class__.__name__ != 'Synapses' and synapses.target.__class__.__name__ != 'Synapses' %}
    if ({{pathway.name}}.all_to_all) {
        // The synapses are a matrix in row order, so their indices are computed and not looked up.
        const int _rows = {{rows}}, _columns = {{columns}};
        {% for type, array in line.transposed %}
        static crossbar::Transposed<{{type}}> _transposed{{array}};
        {% endfor %}
        for (const int _{{pathway.prepost}} : _due) {
            {% if pathway.prepost == 'pre' %}
            const size_t _first = size_t(_pre - {{synapses.source.start}}) * _columns;
            {% else %}
            const size_t _first = _post - {{synapses.target.start}};
            {% endif %}
            {% for type, array in line.transposed %}
            const {{type}}* _column{{array}} = _transposed{{array}}.column({{array}}, _rows, _columns, _first);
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
                const size_t _idx = _first + _k;
                const int _post = {{synapses.target.start}} + _k;
            {% else %}
            for (int _k = 0; _k < _rows; _k++) {
                const size_t _idx = _first + size_t(_k) * _columns;
                const int _pre = {{synapses.source.start}} + _k;
            {% endif %}
                const size_t _vectorisation_idx = _idx;
                {{line.code|autoindent}}
            }
            {% for type, sum, element in line.sums %}
            {{element}} += {{sum}};
            {% endfor %}
        }
        return;
    }
    {% endif %}

    for (const int32_t& _event : _due) {
        for (const size_t _idx : {{pathway.name}}.synapses_of(_event)) {
            const size_t _vectorisation_idx = _idx;
            {{vector_code|autoindent}}
        }
    }
{% endblock %}
