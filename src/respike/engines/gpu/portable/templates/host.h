// The host's part of a run, for either engine.
#pragma once

#include <chrono>
#include <condition_variable>
#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <mutex>
#include <string>
#include <thread>
#include <vector>

namespace aux {

inline std::vector<char> stream(const std::string& name) {
    std::ifstream file("stream." + name, std::ios::binary | std::ios::ate);
    std::vector<char> bytes(file ? size_t(file.tellg()) : 0);
    if (!file.seekg(0).read(bytes.data(), bytes.size())) {
        std::printf("Cannot read the stream %s.\n", name.c_str());
        std::exit(1);
    }
    return bytes;
}

// Prints a line every second while it exists. A closed pipe ends the program, so it does not outlive its parent.
class Progress {
    std::mutex mutex;
    std::condition_variable wake;
    bool over = false;
    std::thread thread;

  public:
    Progress(const volatile double* time, const double duration) : thread([=] {
        std::unique_lock<std::mutex> lock(mutex);
        while (!wake.wait_for(lock, std::chrono::seconds(1), [this] { return over; })) {
            std::printf("done %f\n", duration > 0 ? *time / duration : 0);
            std::fflush(stdout);
        }
    }) {}

    ~Progress() {
        { std::lock_guard<std::mutex> lock(mutex); over = true; }
        wake.notify_one();
        thread.join();
    }
};

}
