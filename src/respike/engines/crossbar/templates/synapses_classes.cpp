{% macro cpp_file() %}
{% endmacro %}

{% macro h_file() %}
#include "brianlib/pathway.h"
{% endmacro %}
