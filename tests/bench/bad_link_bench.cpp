// tutti_bad_link_bench: three real viewers and a server, each in a network namespace, on a hub that
// delays and loses every packet. It needs root, and prints their skew over two minutes.

#include <algorithm>
#include <map>
#include <random>

#include <fcntl.h>
#include <linux/if_tun.h>
#include <net/if.h>
#include <poll.h>
#include <sched.h>
#include <sys/ioctl.h>

#include "tests/e2e/viewer_process.h"
#include "tests/support/film.h"
#include "tests/support/internet.h"

namespace tutti::test {
namespace {

/// Each way, give or take the jitter.
constexpr Duration delay = 75ms;
constexpr Duration jitter = 30ms;
constexpr double loss = 0.05;
constexpr Duration length = 120s;

/// A device in the machine with the address 203.0.113.`host`, whose packets this process carries.
int plug_in(const Machine& machine, std::size_t host) {
    int device = -1;
    std::thread([&] {
        const int space = open(("/run/netns/" + machine.name()).c_str(), O_RDONLY | O_CLOEXEC);
        if (setns(space, CLONE_NEWNET) != 0) return;
        device = open("/dev/net/tun", O_RDWR | O_CLOEXEC);
        ifreq request{};
        std::string_view("wan").copy(request.ifr_name, IFNAMSIZ);
        request.ifr_flags = IFF_TUN | IFF_NO_PI;
        ioctl(device, TUNSETIFF, &request);
    }).join();
    machine.shell(fmt::format("ip addr add 203.0.113.{}/24 dev wan; ip link set wan up", host));
    return device;
}

void carry(const std::stop_token& stop, std::vector<pollfd> devices) {
    constexpr std::size_t last_byte_of_destination = 19;
    std::mt19937 random(std::random_device{}());
    std::uniform_real_distribution<> chance;
    std::multimap<WallTime, Bytes> flights;
    while (!stop.stop_requested()) {
        poll(devices.data(), devices.size(), 1);
        for (const pollfd& device : devices) {
            Bytes packet(2048);
            const ssize_t size =
                (device.revents & POLLIN) != 0 ? read(device.fd, packet.data(), packet.size()) : 0;
            if (size < 20 || packet[0] >> 4 != 4 || chance(random) < loss) continue;
            packet.resize(static_cast<std::size_t>(size));
            flights.emplace(WallClock::now() + delay + scaled(jitter, 2 * chance(random) - 1),
                            std::move(packet));
        }
        for (; !flights.empty() && flights.begin()->first <= WallClock::now();
             flights.erase(flights.begin())) {
            const Bytes& packet = flights.begin()->second;
            const std::size_t to = packet[last_byte_of_destination] - 1U;
            if (to < devices.size())
                std::ignore = write(devices[to].fd, packet.data(), packet.size());
        }
    }
}

void measure() {
    const Film film({.seconds = 200, .codecs = "-c:v libx264 -preset ultrafast -c:a ac3"});
    const std::array<Machine, 4> machines;
    std::vector<pollfd> devices;
    devices.reserve(machines.size());
    for (const Machine& machine : machines)
        devices.push_back({plug_in(machine, devices.size() + 1), POLLIN});
    const std::jthread hub(carry, devices);
    const Process server(machines[0].inside(tutti({"serve", "--listen", "203.0.113.1:7700"})));
    server.first_line();
    std::deque<ViewerProcess> viewers;
    for (const Machine& machine : std::span(machines).subspan(1)) {
        viewers
            .emplace_back(Words{film.manifest(), "--headless", "--session", "key", "--server",
                                "203.0.113.1:7700"},
                          Words{}, machine.inside())
            .reaches("phase", "playing");
    }
    std::vector<double> skews;
    for (const WallTime end = WallClock::now() + length; WallClock::now() < end;
         std::this_thread::sleep_for(100ms)) {
        std::vector<double> leads;
        for (const ViewerProcess& viewer : viewers) {
            const Json status = viewer.status();
            leads.push_back(status["position_s"].get<double>() -
                            status["monotonic_s"].get<double>());
        }
        skews.push_back(1000 * (std::ranges::max(leads) - std::ranges::min(leads)));
    }
    std::ranges::sort(skews);
    fmt::print("skew: median {:.1f} ms, 95th percentile {:.1f} ms, worst {:.1f} ms\n",
               skews[skews.size() / 2], skews[skews.size() * 95 / 100], skews.back());
}

}  // namespace
}  // namespace tutti::test

int main() try { tutti::test::measure(); } catch (const std::exception& error) {
    std::puts(error.what());
    return 1;
}
