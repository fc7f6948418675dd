// What runs once, and is not worth optimising.
#ifdef __clang__
#pragma clang optimize off
#else
#pragma GCC optimize("O0")
#endif
{% for file in files %}
#include "{{file}}"
{% endfor %}
