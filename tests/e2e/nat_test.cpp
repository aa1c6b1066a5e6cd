#include <filesystem>

#include "tests/e2e/viewer_process.h"
#include "tests/support/film.h"
#include "tests/support/internet.h"

namespace tutti::test {
namespace {

class BehindNats : public testing::Test {
protected:
    void SetUp() override {
        if (!Internet::is_possible())
            GTEST_SKIP() << "this needs the privilege to make network namespaces with NATs";
        film.emplace(
            FilmRecipe{.seconds = 240, .sound = "", .codecs = "-c:v libx264 -preset ultrafast"});
        internet.emplace();
    }

    void serve(Words options = {}) {
        options.insert(options.begin(), {"serve", "--listen", "203.0.113.1:7700"});
        server.emplace(internet->core().inside(tutti(options))).first_line();
    }

    const ViewerProcess& watch(const Machine& machine, const std::string& name,
                               Words options = {}) {
        options.insert(options.end(), {film->manifest(), "--headless", "--session", "key",
                                       "--server", "203.0.113.1:7700", "--name", name});
        const ViewerProcess& viewer = viewers.emplace_back(options, Words{}, machine.inside());
        EXPECT_TRUE(viewer.reaches("phase", "playing")) << viewer.process.err();
        return viewer;
    }

    static std::string connection(const ViewerProcess& viewer, const std::string& name) {
        const Json status = viewer.status();
        for (const Json& each : status["friends"]) {
            if (each["name"] == name) return each["connection"];
        }
        return "none";
    }

    static bool connects(const ViewerProcess& viewer, const std::string& name,
                         const std::string& how) {
        return eventually([&] { return connection(viewer, name) == how; });
    }

    std::optional<Film> film;
    std::optional<Internet> internet;
    std::optional<Process> server;
    std::deque<ViewerProcess> viewers;
};

const std::vector<std::pair<Router, std::string>> routers{
    {Router::none, "NoNAT"},
    {Router::full_cone, "FullCone"},
    {Router::restricted, "RestrictedCone"},
    {Router::port_restricted, "PortRestrictedCone"},
    {Router::symmetric, "Symmetric"}};

TEST_F(BehindNats, EveryPairingConnectsAndGetsInStep) {
    serve({"--alternate", "203.0.113.2:7701"});
    for (std::size_t index = 0; index < 2 * routers.size(); ++index) {
        const auto& [router, type] = routers[index / 2];
        EXPECT_TRUE(watch(internet->add_home(router), std::to_string(index)).reaches("nat", type))
            << type;
    }
    for (std::size_t a = 0; a < viewers.size(); ++a) {
        for (std::size_t b = 0; b < viewers.size(); ++b) {
            const auto [milder, stricter] = std::minmax(routers[a / 2].first, routers[b / 2].first);
            const bool needs_relay =
                stricter == Router::symmetric && milder >= Router::port_restricted;
            ASSERT_TRUE(a == b ||
                        connects(viewers[a], std::to_string(b), needs_relay ? "relayed" : "direct"))
                << routers[a / 2].second << " to " << routers[b / 2].second;
        }
        EXPECT_TRUE(viewers[a].gets_in_step_with(viewers.front()));
    }
    EXPECT_TRUE(
        viewers.back().says("8 is connected through the server: your router is a symmetric NAT"));
}

TEST_F(BehindNats, TwoBehindOneNatTalkAcrossTheRoom) {
    serve({"--no-relay"});
    const ViewerProcess& ann = watch(internet->add_home(Router::symmetric), "Ann");
    const ViewerProcess& ben = watch(internet->add_housemate(), "Ben");
    EXPECT_TRUE(ann.says("Ben is connected directly"));
    EXPECT_TRUE(ben.gets_in_step_with(ann));
    EXPECT_TRUE(watch(internet->add_home(Router::symmetric), "Cat")
                    .says("viewer 1 does not answer: nothing gets through directly"));
}

TEST_F(BehindNats, WithoutUdpTheHttpPortCarriesTheRoom) {
    serve();
    const ViewerProcess& ann = watch(internet->add_home(Router::symmetric), "Ann");
    const ViewerProcess& ben = watch(internet->add_home(Router::no_udp), "Ben");
    EXPECT_TRUE(ben.gets_in_step_with(ann));
    ben.ask({{"command", "pause"}});
    EXPECT_TRUE(ann.reaches("paused", true));
    EXPECT_TRUE(ben.says("Ann is connected through the server: UDP is blocked"));
}

TEST_F(BehindNats, APeerWhoseAddressChangesIsFollowed) {
    serve();
    const ViewerProcess& ann = watch(internet->add_home(Router::port_restricted), "Ann");
    const ViewerProcess& ben = watch(internet->add_home(Router::port_restricted), "Ben");
    ASSERT_TRUE(connects(ann, "Ben", "direct"));
    internet->redial();
    ann.ask({{"command", "pause"}});
    ASSERT_TRUE(ben.reaches("paused", true));
    ASSERT_TRUE(connects(ann, "Ben", "direct"));
    ASSERT_TRUE(connects(ben, "Ann", "direct"));
}

TEST_F(BehindNats, Ipv6GetsThroughWhereIpv4DoesNot) {
    if (!std::filesystem::exists("/proc/net/if_inet6")) GTEST_SKIP() << "this kernel has no IPv6";
    serve({"--no-relay"});
    const Machine& walled = internet->add_home(Router::none);
    walled.shell(
        "nft 'add table ip t; add chain ip t c { type filter hook input priority 0; }; add rule ip "
        "t c ip saddr != 203.0.113.1 drop'");
    const ViewerProcess& ann = watch(walled, "Ann");
    watch(internet->add_home(Router::none), "Ben");
    EXPECT_TRUE(connects(ann, "Ben", "direct"));
}

TEST_F(BehindNats, CoturnTellsTheirTypes) {
    serve();
    const TemporaryFolder folder;
    const Process coturn(internet->core().inside(
        {"turnserver", "-n", "--stun-only", "--no-cli", "--no-tls", "--no-dtls", "-L",
         "203.0.113.3", "-L", "203.0.113.4", "--log-file", "stdout", "--pidfile",
         folder.path() / "pid", "--db", folder.path() / "db"}));
    ASSERT_TRUE(eventually([&] {
        return run(internet->core().inside({"ss", "-Huln"})).out.find("203.0.113.4:3479") !=
               std::string::npos;
    }));
    for (const auto& [router, type] : routers)
        EXPECT_TRUE(
            watch(internet->add_home(router), type, {"--stun", "203.0.113.3"}).reaches("nat", type))
            << type;
}

}  // namespace
}  // namespace tutti::test
