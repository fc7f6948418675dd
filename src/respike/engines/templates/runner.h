// Included in the body of main(): what lets one build serve every duration, seed and parameter value.

brian::_random_generators[0].seed(std::stoul(std::getenv("RESPIKE_SEED")));

// Fills an array from its file, if there is one. A single value fills all of it.
const auto _assign = [](const char* name, const char* file_name, char* array, size_t count, size_t width) {
    std::ifstream file(brian::results_dir + file_name, std::ios::binary | std::ios::ate);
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

// Twice a second a timer interrupts the program, to end it if its parent has gone and else to print the share that is
// done. Brian2's own report would read the system's clock in every step.
static const double _seconds = std::stod(std::getenv("RESPIKE_SECONDS"));
static const pid_t _parent = std::stol(std::getenv("RESPIKE_PARENT"));
static const volatile double* volatile _time = nullptr;
std::signal(SIGALRM, [](int) {
    if (getppid() != _parent) _exit(1);
    if (!_time || !(*_time < _seconds)) return;
    char line[] = "done 0.000000000000\n";  // A signal handler may not call printf.
    int64_t digits = *_time / _seconds * 1e12;
    for (char* place = line + sizeof line - 3; *place != '.'; place--, digits /= 10) *place = '0' + digits % 10;
    if (::write(STDOUT_FILENO, line, sizeof line - 1) < 0) _exit(1);
});
const itimerval _twice_a_second = {{0, 500000}, {0, 500000}};
setitimer(ITIMER_REAL, &_twice_a_second, nullptr);

const auto _run = [](Network& network) {
    _time = &network.t;
    network.run(_seconds, NULL, 0);
    _time = nullptr;
};
