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
    {{'CROSSBAR_INDEPENDENT' if is_independent else ''}}
    for (int _idx = 0; _idx < _N; _idx++) {
        const size_t _vectorisation_idx = _idx;
        {{vector_code|autoindent}}
    }
    {% endif %}
{% endblock %}
