{# USES_VARIABLES { _n_sources, _n_targets, delay, _source_dt } #}
{% extends 'common_group.cpp' %}

{% block before_code %}
    {% set synapses = owner.synapses %}
    {{owner.name}}.prepare(
        {{get_array_name(variables['delay'], access_data=False)}}, {{_source_dt}},
        {{get_array_name(synapses.variables['_synaptic_pre'], access_data=False)}},
        {{get_array_name(synapses.variables['_synaptic_post'], access_data=False)}},
        crossbar::Block{ {{synapses.source.start}}, {{synapses.source.stop}}, {{synapses.target.start}}, {{synapses.target.stop}} });
{% endblock %}

{% block maincode %}
    {% set events = get_array_name(eventspace_variable) %}
    {{owner.name}}.push({{events}}, {{eventspace_variable.size}}, {{(owner.source | length + 1 == eventspace_variable.size) | lower}});
{% endblock %}
