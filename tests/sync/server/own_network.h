#pragma once

#include <sched.h>

#include "tests/support/expect.h"
#include "tests/support/process.h"

namespace tutti::test {

/// Runs `test` in a new network namespace that has nothing but its loopback interface, or skips it.
/// A namespace is a thread's, and is inherited by the threads and processes that it starts.
template <typename Test>
void in_own_network(Test test) {
    std::thread([&] {
        if (unshare(CLONE_NEWNET) != 0) GTEST_SKIP() << "no privilege to make a network namespace";
        ASSERT_EQ(run({"ip", "link", "set", "lo", "up", "multicast", "on"}).status, 0);
        EXPECT_NO_THROW(test());
    }).join();
}

}  // namespace tutti::test
