// The whole project, as one unit for nvcc.
#include <cmath>
#include <cstdint>
#include "host.h"
#include "brianlib/cuda_utils.h"

#define SUPPORT_CODE_FUNC __host__ __device__ inline
{{ support }}

namespace aux {
// Brian2CUDA has none for 64-bit integers. In two's complement, the unsigned sum is also the signed one.
__device__ inline int64_t _brian_atomicAdd(int64_t* address, const int64_t value) {
    return atomicAdd((unsigned long long*)address, (unsigned long long)value);
}
}

{% for name in streams %}
__device__ const char* aux_bytes_{{ name }};
#define aux_stream_{{ name }}(time, column) aux_read_{{ name }}(aux_bytes_{{ name }}, time, column)
{% endfor %}

static void aux_load_streams() {
{% for name in streams %}
    {
        const std::vector<char> bytes = aux::stream("{{ streams[name].file }}");
        char* copy;
        CUDA_SAFE_CALL(cudaMalloc((void**)&copy, bytes.size()));
        CUDA_SAFE_CALL(cudaMemcpy(copy, bytes.data(), bytes.size(), cudaMemcpyHostToDevice));
        CUDA_SAFE_CALL(cudaMemcpyToSymbol(aux_bytes_{{ name }}, &copy, sizeof copy));
    }
{% endfor %}
}

#define AUX_START { \
    aux_load_streams(); \
    random_number_buffer.set_seed(std::stoull(std::getenv("RESPIKE_SEED"))); \
}
#define AUX_RUN { \
    const double seconds = std::stod(std::getenv("RESPIKE_SECONDS")); \
    const aux::Progress progress(defaultclock.t, seconds); \
    aux_network.run(seconds, NULL, 0); \
}

{% for file in files %}
#include "{{ file }}"
{% endfor %}
