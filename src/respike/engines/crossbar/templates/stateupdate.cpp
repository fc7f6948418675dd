{# USES_VARIABLES { N } #}
{# ALLOWS_SCALAR_WRITE #}
{% extends 'common_group.cpp' %}

{% block maincode %}
    const size_t _vectorisation_idx = -1;
    {{scalar_code|autoindent}}

    {% if sleeps %}
    const auto _changes = [=](const int _first, const int _count) CROSSBAR_INLINE -> bool {
        int _changed = 0;
        #pragma omp simd reduction(| : _changed)
        for (int _idx = _first; _idx < _first + _count; _idx++) {
            const size_t _vectorisation_idx = _idx;
            {% for element in changing %}
            const auto _before_{{loop.index}} = {{element}};
            {% endfor %}
            {{vector_code|autoindent}}
            {% for element in changing %}
            _changed |= {{element}} != _before_{{loop.index}};
            {% endfor %}
        }
        return _changed;
    };
    _awake = _written = crossbar::visit_pages<{{variables['N'].value}}>(_awake, _changes);
    {% else %}
    const int _N = {{constant_or_scalar('N', variables['N'])}};
    {% if lines is defined %}
    {% set block = block_of(owner) %}
    static crossbar::MatrixCheck _check;
    if (_check.is_filled({{block}}, {{ends | join(', ')}})) {
        {% from 'matrix_loop.cpp' import over_matrix %}
        {% call over_matrix(block, 'CROSSBAR_INDEPENDENT' if lines['pre'].independent and not lines['pre'].sums else '') %}
        {{lines['pre'].plain|autoindent}}
        {% endcall %}
    } else
    {% endif %}
    {
        {{prefetch.before|autoindent}}
        {{'CROSSBAR_INDEPENDENT' if is_independent else ''}}
        for (int _idx = 0; _idx < _N; _idx++) {
            const size_t _vectorisation_idx = _idx;
            {{(prefetch.code or vector_code)|autoindent}}
        }
    }
    {% endif %}
{% endblock %}
