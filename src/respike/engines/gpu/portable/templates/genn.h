// GeNN defines MODEL where it compiles the model's description, and not where it compiles the program.
#ifdef MODEL
#define AUX_OPTIMISE GENN_PREFERENCES.userCxxFlagsGNU = "-O2"
#else
#define AUX_OPTIMISE
#endif

// Copies a stream into an array of GeNN's, on the host and the GPU.
#define AUX_LOAD(name, array) { \
    const std::vector<char> bytes = aux::stream(name); \
    allocate##array(bytes.size()); \
    std::copy(bytes.begin(), bytes.end(), array); \
    push##array##ToDevice(bytes.size()); \
}
