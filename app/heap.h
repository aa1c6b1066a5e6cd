#pragma once

#include <thread>

namespace tutti::app {

/// Keeps the process's memory near what is in use.
///
/// Each seek starts new decoder threads, and glibc spreads threads over eight heaps a core, each of
/// which keeps the most that it ever held. So this allows two heaps, and now and then hands their
/// free pages back.
class HeapKeeper {
public:
    HeapKeeper();

private:
    std::jthread thread_;
};

}  // namespace tutti::app
