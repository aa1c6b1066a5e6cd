// Fills one server on loopback with rooms, and reports its speed and its memory.
// Any arguments are passed on to "tutti serve". It fails if the server misses either aim.

#include <algorithm>
#include <atomic>
#include <thread>

#include "base/error.h"
#include "base/time.h"
#include "tests/support/process.h"
#include "tests/sync/server/clients.h"

namespace tutti::test {
namespace {

constexpr int rooms = 10'000;
constexpr int joins = 4 * rooms;
constexpr int clients = 8;
constexpr double least_joins_per_s = 2000;
constexpr double most_megabytes = 200;
constexpr Duration time_limit = 60s;

/// Each join is a new peer on a new connection. Returns how long each that was granted took.
std::vector<Duration> fill(const sync::Address& server) {
    const WallTime give_up = WallClock::now() + time_limit;
    std::vector<Duration> times(joins);
    std::atomic<int> next = 0;
    const auto join_in_turn = [&] {
        for (int peer = next++; peer < joins && WallClock::now() < give_up; peer = next++) {
            const WallTime start = WallClock::now();
            const std::string target =
                join_target(fmt::format("{:032}", peer % rooms), peer) +
                "&NAT=PortRestricted&Also=192.168.1.20:40000,%5B2001:db8::20%5D:40000";
            if (TcpClient(server).get(target, "Connection: close\r\n").status == 200)
                times[static_cast<std::size_t>(peer)] = WallClock::now() - start;
        }
    };
    {
        std::array<std::jthread, clients> threads;
        for (std::jthread& thread : threads) thread = std::jthread(join_in_turn);
    }
    std::erase(times, 0s);
    std::ranges::sort(times);
    return times;
}

bool measure(Words options) {
    options.insert(options.begin(), {"serve", "--listen", "127.0.0.1:0"});
    const Process server(tutti(options));
    const sync::Address address = address_in(server.first_line());
    const WallTime start = WallClock::now();
    const std::vector<Duration> times = fill(address);
    const double rate = static_cast<double>(times.size()) / to_seconds(WallClock::now() - start);
    const std::int64_t held = metric(address, "rooms");
    if (times.empty()) throw Error("no join was granted");

    const double megabytes = static_cast<double>(server.peak_memory()) / 1e6;
    fmt::print("{} of {} joins, {} rooms: {:.0f} joins/s, 99 % within {:.1f} ms, peak {:.0f} MB\n",
               times.size(), joins, held, rate, 1000 * to_seconds(times[times.size() * 99 / 100]),
               megabytes);
    return times.size() == joins && held >= rooms && rate >= least_joins_per_s &&
           megabytes <= most_megabytes;
}

}  // namespace
}  // namespace tutti::test

int main(int count, char** arguments) try {
    return tutti::test::measure({arguments + 1, arguments + count}) ? 0 : 1;
} catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
}
