{# USES_VARIABLES { _n_sources, _n_targets, delay, _source_dt } #}
{% extends 'common_group.cpp' %}

{% block before_code %}
    {% set synapses = owner.synapses %}
    {{owner.name}}.prepare(
        {{get_array_name(variables['delay'], access_data=False)}}, {{_source_dt}},
        {{get_array_name(synapses.variables['_synaptic_pre'], access_data=False)}},
        {{get_array_name(synapses.variables['_synaptic_post'], access_data=False)}},
        {{block_of(synapses)}}, {{target_count(synapses)}});
{% endblock %}

{% block maincode %}
    {% set events = get_array_name(eventspace_variable) %}
    {{owner.name}}.push({{events}}, {{eventspace_variable.size}}, {{(owner.source.stop - owner.source.start + 1 == eventspace_variable.size) | lower}});
{% endblock %}
