// Included in the body of main(): what lets one build serve every duration, seed and parameter value.

brian::_random_generators[0].seed(std::stoul(std::getenv("RESPIKE_SEED")));

// Fills an array from the file of its name, if there is one. A single value fills all of it.
const auto _assign = [](const std::string& name, char* array, size_t count, size_t width) {
    std::ifstream file(brian::results_dir + "value." + name, std::ios::binary | std::ios::ate);
    if (!file) return;
    const size_t given = size_t(file.tellg()) / width;
    if (given != 1 && given != count) {
        std::cout << name << " holds " << count << " values, not " << given << std::endl;
        std::exit(3);
    }
    if (count == 0) return;
    file.seekg(0).read(array, given * width);
    for (size_t k = given; k < count; k++) std::copy(array, array + width, array + k * width);
};

// Runs in a hundred parts, with a line after each. Brian2's own report would read the clock several times a step.
// A closed pipe ends the program, so it does not outlive its parent.
const auto _run = [](Network& network) {
    const double seconds = std::stod(std::getenv("RESPIKE_SECONDS"));
    for (int part = 1; part <= 100; part++) {
        network.run(seconds * (part / 100.0) - network.t, NULL, 0);
        std::cout << "done " << part / 100.0 << std::endl;
    }
};
