#include <csignal>
#include <set>

#include "dash/net/fetcher.h"
#include "sync/session_object.h"
#include "tests/support/files.h"
#include "tests/sync/server/clients.h"
#include "tests/sync/server/redis_process.h"

namespace tutti::test {
namespace {

using namespace sync;

Words serve(Words options) {
    options.insert(options.begin(), {"serve", "--listen", "127.0.0.1:0"});
    return tutti(options);
}

struct ServerProcess {
    explicit ServerProcess(const Words& options) : process(serve(options)) {}

    Process process;
    Address address = address_in(process.first_line());
};

TEST(RealServer, LosesNoAcknowledgedJoinWhenKilled) {
    const TemporaryFolder folder;
    const Words options{"--store", folder.path() / "store.db"};
    const auto room_of = [](int peer) { return fmt::format("room{}", peer / 10); };
    std::atomic<int> acknowledged = 0;
    for (int life = 1; life <= 3; ++life) {
        const ServerProcess server(options);
        TcpClient client(server.address);
        const std::jthread joining([&] {
            while (client.get(join_target(room_of(acknowledged), acknowledged)).status == 200)
                ++acknowledged;
        });
        EXPECT_TRUE(eventually([&] { return acknowledged >= 200 * life; }));
        server.process.signal(SIGKILL);
    }
    const ServerProcess server(options);
    EXPECT_GE(metric(server.address, "peers"), acknowledged);
    // From the last, as a store that had forgotten would count up from 1 again.
    for (int peer = acknowledged - 1; peer >= 0; --peer)
        ASSERT_EQ(join(server.address, room_of(peer), peer), peer % 10 + 1);
}

TEST(RealServer, KeepsToTheLimitsThatItIsGiven) {
    const ServerProcess server(
        {"--max-rooms", "1", "--max-peers", "1", "--max-request-rate", "1", "--no-relay"});
    TcpClient client(server.address);
    EXPECT_EQ(client.get(join_target("k", 1)).status, 200);
    EXPECT_EQ(client.get(join_target("k", 2)).status, 403);
    EXPECT_EQ(client.get(join_target("other", 2)).status, 503);
    EXPECT_TRUE(eventually([&] { return client.get(join_target("k", 1)).status == 429; }));
    EXPECT_EQ(UdpClient().ask(server.address, relay::Bind{}),
              relay::Packet(relay::Refused{relay::Refused::Reason::disabled}));
    EXPECT_EQ(run(serve({"--max-request-rate", "0"})).status, 2);
}

TEST(RealServer, ServesMediaAndSessionsOverHttps) {
    const TemporaryFolder secrets;
    const TemporaryFolder media;
    const std::string key = secrets.path() / "key.pem";
    const std::string certificate = secrets.path() / "certificate.pem";
    run({"openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256",
         "-nodes", "-keyout", key, "-out", certificate, "-subj", "/CN=test", "-addext",
         "subjectAltName=IP:127.0.0.1"});
    const std::string film(300'000, 'a');
    write_file(media.path() / "film", film);
    write_file(media.path() / "a.mpd", "<MPD><Period/></MPD>");
    EXPECT_EQ(run(serve({"--cert", certificate})).status, 2);

    const Process server(serve({"--cert", certificate, "--key", key, "--media", media.path()}));
    const std::string url = server.first_line();
    dash::Fetcher fetcher({.ca_file = certificate, .use_proxy = false});
    const auto get = [&](const std::string& target) {
        return std::string(as_text(fetcher.get({{url + target}, 1U << 20}, {}).body));
    };
    EXPECT_TRUE(get("/film") == film);
    EXPECT_THAT(get("/?MPD=a&SessionKey=k&Port=1"), HasSubstr("<BaseURL>https://127.0.0.1:"));
}

TEST(RealServer, AnswersCoturnsStunClient) {
    const ServerProcess server({});
    EXPECT_THAT(
        run({"turnutils_stunclient", "-p", std::to_string(server.address.port), "127.0.0.1"}).out,
        HasSubstr("reflexive addr: 127.0.0.1:"));
}

class SharedRedis : public testing::Test {
protected:
    /// Repeats, as peers do, since a subscription may still be on its way.
    static bool reaches(const UdpClient& sender, const Address& server, PeerId to,
                        const UdpClient& receiver, const relay::Data& expected) {
        return eventually([&] {
            sender.send(server, relay::encode(relay::Data{to, expected.payload}));
            const auto datagram = receiver.poll();
            return datagram && datagram->bytes == relay::encode(expected);
        });
    }

    void bind_both() {
        ASSERT_EQ(join(one.address, "k", 1), 1);
        ASSERT_EQ(join(two.address, "k", 2), 2);
        ASSERT_EQ(ann.bind(one.address, token_of(1)), relay::Packet(relay::Bound{}));
        ASSERT_EQ(bob.bind(two.address, token_of(2)), relay::Packet(relay::Bound{}));
    }

    RedisProcess redis;
    ServerProcess one{{"--store", redis.url()}};
    ServerProcess two{{"--store", redis.url()}};
    UdpClient ann;
    UdpClient bob;
};

TEST_F(SharedRedis, JoinsAtOnceThroughTwoServersGetDistinctIds) {
    std::array<PeerId, 200> ids{};
    {
        std::vector<std::jthread> joiners;
        joiners.reserve(4);
        for (std::size_t first = 0; first < 4; ++first) {
            joiners.emplace_back([&, first] {
                for (std::size_t peer = first; peer < ids.size(); peer += 4)
                    ids[peer] = join((first < 2 ? one : two).address, "k", static_cast<int>(peer));
            });
        }
    }
    const std::set<PeerId> distinct(ids.begin(), ids.end());
    EXPECT_EQ(distinct.size(), 200);
    EXPECT_EQ(*distinct.begin(), 1);
    EXPECT_EQ(*distinct.rbegin(), 200);
}

TEST_F(SharedRedis, RelaysBetweenServersAndFollowsAPeerWhoMoves) {
    bind_both();
    EXPECT_TRUE(reaches(ann, one.address, 2, bob, {1, {0, 1}}));
    EXPECT_TRUE(reaches(bob, two.address, 1, ann, {2, {2}}));

    const UdpClient moved;
    ASSERT_EQ(moved.bind(two.address, token_of(1)), relay::Packet(relay::Bound{}));
    EXPECT_TRUE(eventually([&] { return metric(one.address, "relay_bindings") == 0; }));
    EXPECT_TRUE(reaches(bob, two.address, 1, moved, {2, {3}}));
}

TEST_F(SharedRedis, ServersOutliveARestartOfRedis) {
    bind_both();
    redis.stop();
    TcpClient client(one.address);
    EXPECT_EQ(client.get(join_target("k", 1)).status, 503);
    EXPECT_EQ(client.get("/health").status, 503);
    EXPECT_THAT(client.get("/metrics").body, HasSubstr("tutti_store_up 0"));
    EXPECT_THAT(one.process.err(), HasSubstr("cannot reach Redis at " + redis.address()));
    EXPECT_EQ(ann.bind(one.address, token_of(1)), relay::Packet(relay::Bound{}));
    const Outcome late = run(serve({"--store", redis.url()}));
    EXPECT_EQ(late.status, 1);
    EXPECT_THAT(late.err, HasSubstr("cannot reach Redis"));

    redis.start();
    EXPECT_TRUE(eventually([&] { return client.get("/health").status == 200; }));
    EXPECT_EQ(parse_session_object(client.get(join_target("k", 2) + "&Id=2").body)->self, 2);
    EXPECT_TRUE(reaches(ann, one.address, 2, bob, {1, {4}}));
}

}  // namespace
}  // namespace tutti::test
