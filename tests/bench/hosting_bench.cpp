// Hosts a file for friends who are real processes; docs/hosting.md gives the results.
//
//   start FILE          times to the invite, a picture and a seek; memory
//   watch FILE          two friends, to the end, on loopback
//   nat FILE [KBIT]     the same, all behind NATs, with the host's uplink capped
//   swarm FILE [KBIT]   eight friends; with a cap, two are killed midway

#include <algorithm>
#include <fstream>

#include "tests/e2e/viewer_process.h"
#include "tests/support/internet.h"

namespace tutti::test {
namespace {

double time_of(const std::function<void()>& action) {
    const WallTime began = WallClock::now();
    action();
    return to_seconds(WallClock::now() - began);
}

void measure_start(const std::string& file) {
    std::optional<ViewerProcess> host;
    std::optional<ViewerProcess> guest;
    std::string invite;
    const double to_invite = time_of([&] {
        invite = host.emplace(Words{"host", file, "--headless", "--listen", "127.0.0.1:0"})
                     .process.first_line();
    });
    host->reaches("phase", "playing");
    const double to_picture = time_of([&] {
        guest.emplace(Words{"join", invite, "--headless"});
        eventually([&] { return guest->status()["height"] > 0; });
    });
    std::this_thread::sleep_for(5s);
    constexpr double middle = 3600;
    const double to_seek = time_of([&] {
        guest->ask({{"command", "seek"}, {"to", middle}});
        eventually([&] { return guest->position() > middle && host->position() > middle; });
    });
    std::this_thread::sleep_for(10s);
    fmt::print("invite {:.2f} s, picture {:.2f} s ({}p), seek {:.2f} s, host's peak {} MB\n",
               to_invite, to_picture, guest->status()["height"].get<int>(), to_seek,
               host->process.peak_memory() / 1'000'000);
}

class Audience {
public:
    Audience(const std::string& file, int friends, bool has_nats, const std::string& cap) {
        Words arguments{"host", file, "--paused", "--listen", "127.0.0.1:0"};
        Words wrapper;
        if (has_nats) {
            server_.emplace(internet_.emplace().core().inside(
                tutti({"serve", "--listen", "203.0.113.1:7700"})));
            arguments = {"host", file, "--paused", "--server", server_->first_line()};
            const Machine& home = internet_->add_home(Router::port_restricted);
            if (!cap.empty()) {
                home.shell(
                    fmt::format("tc qdisc add dev $(ip route show default | cut -d' ' -f5) "
                                "root tbf rate {}kbit burst 8kb latency 300ms",
                                cap));
            }
            wrapper = home.inside();
        }
        add(arguments, wrapper);
        const std::string invite = viewers_.front().process.first_line();
        for (int count = 0; count < friends; ++count)
            add({"join", invite},
                has_nats ? internet_->add_home(Router::port_restricted).inside() : Words{});
        for (const ViewerProcess& viewer : viewers_) viewer.reaches("phase", "ready");
    }

    void watch(bool kills_two) {
        viewers_.front().ask({{"command", "resume"}});
        if (kills_two) {
            std::this_thread::sleep_for(40s);
            for (int count = 0; count < 2; ++count) {
                viewers_.back().process.signal(SIGKILL);
                viewers_.pop_back();
            }
        }
        while (viewers_.front().process.out().find('{') == std::string::npos)
            std::this_thread::sleep_for(1s);
        for (ViewerProcess& viewer : viewers_) {
            if (const int status = viewer.process.wait())
                throw Error("{}exit status {}", viewer.process.err(), status);
        }
    }

    void report() const {
        const std::vector<Json> hosts = playing_lines(0);
        std::vector<double> skews;
        double from_peers = 0;
        double from_host = 0;
        for (std::size_t index = 1; index < viewers_.size(); ++index) {
            const Json summary = last_line_of(viewers_[index].process.out());
            fmt::print("{}\n", summary.dump());
            from_peers += summary["bytes_from_peers"].get<double>();
            from_host += summary["bytes_from_origin"].get<double>();
            for (const Json& line : playing_lines(index)) {
                const auto same =
                    std::ranges::lower_bound(hosts, line["monotonic_s"], {},
                                             [](const Json& each) { return each["monotonic_s"]; });
                if (same != hosts.end()) skews.push_back(std::abs(lead(*same) - lead(line)));
            }
        }
        std::ranges::sort(skews);
        fmt::print(
            "from each other {:.1f} %; from the host's position: p95 {:.1f} ms, most {:.1f} ms\n",
            100 * from_peers / (from_peers + from_host), 1000 * skews.at(skews.size() * 95 / 100),
            1000 * skews.back());
    }

private:
    static double lead(const Json& line) {
        return line["position_s"].get<double>() - line["monotonic_s"].get<double>();
    }

    std::string stats_path(std::size_t index) const {
        return folder_.path() / std::to_string(index);
    }

    void add(Words arguments, const Words& wrapper) {
        arguments.insert(arguments.end(), {"--headless", "--stats", stats_path(viewers_.size())});
        viewers_.emplace_back(arguments, Words{}, wrapper);
    }

    std::vector<Json> playing_lines(std::size_t index) const {
        std::vector<Json> lines;
        std::ifstream file(stats_path(index));
        for (std::string line; std::getline(file, line);) {
            if (Json json = Json::parse(line); json["phase"] == "playing") lines.push_back(json);
        }
        return lines;
    }

    TemporaryFolder folder_;
    std::optional<Internet> internet_;
    std::optional<Process> server_;
    std::deque<ViewerProcess> viewers_;
};

}  // namespace
}  // namespace tutti::test

int main(int argc, char** argv) try {
    using namespace tutti::test;
    const Words words(argv + 1, argv + argc);
    if (words.size() < 2) throw tutti::Error("give start, watch, nat or swarm, and a file");
    const std::string& mode = words[0];
    if (mode == "start") {
        measure_start(words[1]);
        return 0;
    }
    const std::string cap = words.size() > 2 ? words[2] : "";
    Audience audience(words[1], mode == "swarm" ? 8 : 2, mode == "nat" || !cap.empty(), cap);
    audience.watch(mode == "swarm" && !cap.empty());
    audience.report();
} catch (const std::exception& error) {
    fmt::print(stderr, "{}\n", error.what());
    return 1;
}
