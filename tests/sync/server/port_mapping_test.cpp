#include "sync/net/port_mapping.h"

#include <map>

#include <arpa/inet.h>
#include <poll.h>

#include "tests/sync/server/clients.h"
#include "tests/sync/server/own_network.h"

// Every test here runs in a namespace of its own, so that no search reaches a real router.

namespace tutti::test {
namespace {

using namespace sync;

constexpr const char* router_ip = "192.168.77.1";
constexpr const char* viewer_ip = "192.168.77.2";
constexpr const char* service = "urn:schemas-upnp-org:service:WANIPConnection:1";

std::string field(const std::string& xml, const std::string& name) {
    const auto start = xml.find('>', xml.find(name)) + 1;
    return xml.substr(start, xml.find('<', start) - start);
}

/// As much of an Internet Gateway Device as miniupnpc asks for.
class MockRouter {
public:
    struct State {
        std::map<std::string, std::string> mappings;  // outside port -> inside address
        int grants = 0;
        int refusal = 0;  // the error that every request for a mapping gets
        bool only_permanent = false;
        bool hangs = false;
        int unanswered = 0;
    };

    explicit MockRouter(State state) : state_(std::move(state)) {
        const ip_mreq group{{inet_addr("239.255.255.250")}, {inet_addr(router_ip)}};
        setsockopt(ssdp_.descriptor(), IPPROTO_IP, IP_ADD_MEMBERSHIP, &group, sizeof group);
        thread_ = std::jthread([this](std::stop_token stop) {
            while (!stop.stop_requested()) serve();
        });
    }

    State state() const {
        const std::scoped_lock lock(mutex_);
        return state_;
    }

private:
    void serve() {
        std::array<pollfd, 2> ready{{{ssdp_.descriptor(), POLLIN}, {http_.tcp.get(), POLLIN}}};
        poll(ready.data(), ready.size(), 10);
        if (const auto search = ssdp_.receive()) {
            ssdp_.send(
                {search->link.remote, router_ip},
                as_bytes(fmt::format(
                    "HTTP/1.1 200 OK\r\nST: {}\r\nUSN: uuid:1\r\nLOCATION: http://{}/\r\n\r\n",
                    service, to_string(http_.udp.front().address()))));
        }
        if (ready[1].revents == 0) return;
        TcpClient client(Descriptor(accept4(http_.tcp.get(), nullptr, nullptr, SOCK_CLOEXEC)));
        const std::string request = client.receive_message().second;
        const std::scoped_lock lock(mutex_);
        if (state_.hangs && !request.empty()) {
            ++state_.unanswered;
            held_.push_back(std::move(client));
            return;
        }
        const std::string body =
            fmt::format("<?xml version='1.0'?><root>{}</root>", answer(request));
        client.send(
            fmt::format("HTTP/1.1 200 OK\r\nContent-Length: {}\r\n\r\n{}", body.size(), body));
    }

    std::string answer(const std::string& request) {
        const auto is = [&](const char* action) {
            return request.find(action) != std::string::npos;
        };
        if (is("AddPortMapping")) {
            const int error = add(request);
            return error == 0 ? "" : fmt::format("<errorCode>{}</errorCode>", error);
        }
        if (is("DeletePortMapping")) state_.mappings.erase(field(request, "NewExternalPort"));
        if (is("GetExternalIPAddress"))
            return "<NewExternalIPAddress>203.0.113.5</NewExternalIPAddress>";
        if (is("GetSpecificPortMappingEntry")) return "<NewLeaseDuration>1</NewLeaseDuration>";
        return fmt::format(
            "<service><serviceType>{}</serviceType><controlURL>/control</controlURL></service>",
            service);
    }

    int add(const std::string& request) {
        if (state_.refusal != 0) return state_.refusal;
        if (state_.only_permanent && field(request, "NewLeaseDuration") != "0") return 725;
        const std::string inside =
            fmt::format("{} {}:{}", field(request, "NewProtocol"),
                        field(request, "NewInternalClient"), field(request, "NewInternalPort"));
        if (state_.mappings.emplace(field(request, "NewExternalPort"), inside).first->second !=
            inside)
            return 718;
        ++state_.grants;
        return 0;
    }

    PolledUdpSocket ssdp_{{"0.0.0.0", 1900}};
    ServerSockets http_ = open_sockets({router_ip, 0}, {});
    std::vector<TcpClient> held_;
    mutable std::mutex mutex_;
    State state_;  // guarded by mutex_
    std::jthread thread_;
};

class MappingAPort : public testing::Test {
protected:
    template <typename Test>
    static void at_home(Test test) {
        in_own_network([&] {
            for (const std::string ip : {router_ip, viewer_ip})
                ASSERT_EQ(run({"ip", "address", "add", ip + "/24", "dev", "lo"}).status, 0);
            test();
        });
    }

    void start(const std::string& ip = viewer_ip) {
        mapping.emplace(Address{ip, 5000}, [this](const std::string& line) {
            const std::scoped_lock lock(mutex);
            heard += line;
        });
    }

    bool hears(std::string_view words) {
        return eventually([&] {
            const std::scoped_lock lock(mutex);
            return heard.find(words) != std::string::npos;
        });
    }

    std::mutex mutex;
    std::string heard;
    std::optional<PortMapping> mapping;
};

TEST_F(MappingAPort, RenewsItsLeaseAndRemovesTheMapping) {
    at_home([&] {
        const MockRouter router({});
        start();
        ASSERT_TRUE(eventually([&] { return router.state().grants >= 3; }));
        EXPECT_EQ(mapping->outside(), (Address{"203.0.113.5", 5000}));
        EXPECT_THAT(router.state().mappings,
                    ElementsAre(testing::Pair("5000", "UDP 192.168.77.2:5000")));
        mapping.reset();
        EXPECT_TRUE(eventually([&] { return router.state().mappings.empty(); }));
        EXPECT_EQ(heard, "the router forwards 203.0.113.5:5000 to this machine");
    });
}

TEST_F(MappingAPort, LeavesAnothersPortAloneAndTakesAPermanentLease) {
    at_home([&] {
        const MockRouter router({.mappings = {{"5000", "a console"}}, .only_permanent = true});
        start();
        EXPECT_TRUE(hears("203.0.113.5:5001"));
        mapping.reset();
        EXPECT_TRUE(eventually([&] { return router.state().mappings.size() == 1; }));
        EXPECT_TRUE(router.state().mappings.contains("5000"));
    });
}

TEST_F(MappingAPort, SaysWhyItFailed) {
    at_home([&] {
        start("0.0.0.0");
        EXPECT_TRUE(hears("not an IPv4 address behind a router"));
        start();
        EXPECT_TRUE(hears("no router answers"));
        const MockRouter router({.refusal = 606});
        start();
        EXPECT_TRUE(hears("the router refuses"));
        EXPECT_FALSE(mapping->outside());
    });
}

TEST_F(MappingAPort, EndsWhileTheRouterHangs) {
    at_home([&] {
        const MockRouter router({.hangs = true});
        start();
        ASSERT_TRUE(eventually([&] { return router.state().unanswered > 0; }));
        mapping.reset();
        EXPECT_THAT(heard, IsEmpty());
    });
}

}  // namespace
}  // namespace tutti::test
