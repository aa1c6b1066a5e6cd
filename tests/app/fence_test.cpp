#include "app/session/fence.h"

#include "dash/net/fetcher.h"
#include "tests/support/expect.h"
#include "tests/support/origin.h"

namespace tutti::test {
namespace {

using namespace app;

TEST(Fence, TellsThisMachineFromItsNetworkAndTheWorld) {
    for (const char* ip : {"127.0.0.1", "0.0.0.0", "::1", "::", "::ffff:127.0.0.9"})
        EXPECT_EQ(reach_of(ip), Reach::this_machine) << ip;
    for (const char* ip : {"10.0.0.1", "192.168.1.127", "fd00::1", "::ffff:10.0.0.1"})
        EXPECT_EQ(reach_of(ip), Reach::this_network) << ip;

    Fence fence({.places = {Reach::this_network}});
    EXPECT_TRUE(fence.lets_through("films.example", "203.0.113.1"));
    EXPECT_TRUE(fence.lets_through("nas.example", "10.0.0.1"));
    EXPECT_FALSE(fence.stopped());
    EXPECT_FALSE(fence.lets_through("films.example", "127.0.0.1"));
    EXPECT_EQ(fence.stopped(), "films.example");
}

TEST(Fence, CountsOurPublicAddressesAsOurNetwork) {
    const std::vector<std::string> own{"203.0.113.7", "2001:db8:1:2::7"};
    for (const char* ip : {"203.0.113.7", "::ffff:203.0.113.7", "2001:db8:1:2::99"})
        EXPECT_EQ(reach_from_here(ip, own), Reach::this_network) << ip;
    for (const char* ip : {"203.0.113.8", "2001:db8:1:3::7"})
        EXPECT_EQ(reach_from_here(ip, own), Reach::anyone) << ip;
}

TEST(Fence, JudgesEachRequestOnAConnectionToAProxy) {
    const Origin proxy({}, [](const Origin::Request&) {
        return Origin::reply(302, {}, "Location: http://router.test/\r\n");
    });
    setenv("http_proxy", proxy.url().c_str(), 1);
    Fence fence({.hosts = {"films.test"}});
    dash::Fetcher fetcher({.may_connect = std::bind_front(&Fence::lets_through, &fence)});
    const auto fetch = [&] { fetcher.get({{"http://films.test/film.mpd"}, 1000}, {}); };
    EXPECT_THAT(error_of(fetch), HasSubstr("not allowed"));
    unsetenv("http_proxy");
    EXPECT_EQ(fence.stopped(), "router.test");
    EXPECT_EQ(proxy.requests().size(), 1);
}

TEST(Fence, StopsARedirectBeforeItConnects) {
    const Origin inner;
    const Origin outer({}, [&](const Origin::Request&) {
        return Origin::reply(302, {}, "Location: " + inner.url("/film.mpd") + "\r\n");
    });
    Fence fence({.hosts = {dash::host_of(outer.url())}});
    dash::Fetcher fetcher(
        {.use_proxy = false, .may_connect = std::bind_front(&Fence::lets_through, &fence)});
    EXPECT_THAT(error_of([&] {
                    fetcher.get({{outer.url("/film.mpd")}, 1000}, {});
                }),
                HasSubstr("not allowed"));
    EXPECT_EQ(fence.stopped(), dash::host_of(inner.url()));
    EXPECT_EQ(inner.connections(), 0);
}

}  // namespace
}  // namespace tutti::test
