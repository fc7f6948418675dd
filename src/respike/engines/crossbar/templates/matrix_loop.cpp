{# Visits all-to-all synapses row by row, with their indices computed and not read. `hint` precedes the inner loop. #}
{% macro over_matrix(block, hint='') %}
for (int _row = 0; _row < {{block.rows}}; _row++) {
    {{hint}}
    for (int _k = 0; _k < {{block.columns}}; _k++) {
        const int _pre = {{block.first_pre}} + _row, _post = {{block.first_post}} + _k;
        const size_t _idx = size_t(_row) * {{block.columns}} + _k;
        const size_t _vectorisation_idx = _idx;
        {{caller()}}
    }
}
{% endmacro %}
