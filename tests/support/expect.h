#pragma once

#include <string>
#include <thread>

#include <gmock/gmock.h>

#include "base/error.h"
#include "base/time.h"

namespace tutti::test {

using testing::AllOf;
using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;

constexpr MediaTime at(Duration offset) {
    return MediaTime{offset};
}

inline double ms(Duration span) {
    return 1000 * to_seconds(span);
}

/// The message of the Error that `action` throws.
template <typename Action>
std::string error_of(Action action) {
    try {
        action();
    } catch (const Error& error) {
        return error.what();
    }
    return "(no error)";
}

/// Waits for a condition. The bound only turns a hang into a failure.
template <typename Condition>
bool eventually(Condition condition) {
    for (const WallTime give_up = WallClock::now() + 90s; !condition();
         std::this_thread::sleep_for(5ms)) {
        if (WallClock::now() > give_up) return false;
    }
    return true;
}

}  // namespace tutti::test
