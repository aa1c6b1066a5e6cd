#include "sync/server/server.h"

#include <deque>
#include <mutex>

#include "sync/net/tunnel.h"
#include "sync/wire/stun.h"
#include "tests/support/files.h"
#include "tests/support/origin.h"
#include "tests/sync/server/clients.h"
#include "tests/sync/server/own_network.h"

namespace tutti::test {
namespace {

using namespace sync;
using namespace std::string_literals;
using relay::Packet;
using Reason = relay::Refused::Reason;

constexpr std::string_view upgrade = "Connection: keep-alive, Upgrade\r\nUpgrade: tutti-relay\r\n";

/// A tunnel that binds whenever it opens.
class TunnelPeer {
public:
    TunnelPeer(Tunnel::Options options, int number)
        : tunnel_(std::move(options), {[this, number] { send(relay::Bind{token_of(number)}); },
                                       [this](ByteView bytes) { keep(bytes); }}) {
        constructed_.test_and_set();
        constructed_.notify_all();
    }

    void send(const Packet& packet) {
        constructed_.wait(false);
        tunnel_.send(relay::encode(packet));
    }

    std::optional<Packet> receive() {
        std::optional<Packet> packet;
        eventually([&] {
            const std::scoped_lock lock(mutex_);
            if (packets_.empty()) return false;
            packet = packets_.front();
            packets_.pop_front();
            return true;
        });
        return packet;
    }

private:
    void keep(ByteView bytes) {
        const std::scoped_lock lock(mutex_);
        packets_.push_back(relay::decode(bytes).value());
    }

    std::atomic_flag constructed_;
    std::mutex mutex_;
    std::deque<Packet> packets_;
    Tunnel tunnel_;
};

class LiveServer : public testing::Test {
protected:
    LiveServer() { setenv("no_proxy", "*", 1); }

    void start() {
        server.reset();
        server.emplace(options, [](const std::string& message) { ADD_FAILURE() << message; });
        address = options.listen = server->address();
    }

    std::string start_error() {
        return error_of([&] { start(); });
    }

    void make_certificate(const std::string& name) {
        options.certificate = folder.path() / (name + ".pem");
        options.key = folder.path() / (name + ".key");
        ASSERT_EQ(
            run({"openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256",
                 "-nodes", "-keyout", options.key, "-out", options.certificate, "-subj", "/CN=test",
                 "-addext", "subjectAltName=IP:127.0.0.1"})
                .status,
            0);
    }

    /// The answer, and where it came from.
    static std::pair<StunMessage, Address> ask_stun(const UdpClient& client, const Address& to,
                                                    const StunMessage& request) {
        client.send(to, encode(request));
        const auto [link, bytes] = client.receive();
        return {decode_stun(bytes).value(), link.remote};
    }

    TemporaryFolder folder;
    ServerOptions options{.listen = {"127.0.0.1", 0}, .media = folder.path()};
    std::optional<Server> server;
    Address address;
};

TEST_F(LiveServer, AnswersStunAndCountsWhatIsMalformed) {
    start();
    const UdpClient client;
    for (const Bytes& junk : {Bytes{}, Bytes{0xD8, 1}, Bytes(5000)}) client.send(address, junk);
    EXPECT_EQ(ask_stun(client, address, {.transaction = {7}}).first,
              (StunMessage{StunMessage::Type::success, {7}, false, false, client.address()}));
    EXPECT_EQ(ask_stun(client, address, {.change_port = true}).first.type,
              StunMessage::Type::error);
    EXPECT_EQ(metric(address, "datagrams_malformed_total"), 3);
    EXPECT_EQ(metric(address, "stun_answers_total"), 2);
}

TEST_F(LiveServer, AnswersFromItsAlternateAddressWhenAsked) {
    options.alternate = Address{"127.0.0.1", 0};
    EXPECT_THAT(start_error(), HasSubstr("--alternate"));
    options.alternate->host = "127.0.0.2";
    start();
    const UdpClient client;
    EXPECT_FALSE(ask_stun(client, address, {}).first.other) << "it would outgrow the request";
    const StunMessage padded{.software = std::string(76, ' ')};
    const Address other = ask_stun(client, address, padded).first.other.value();
    EXPECT_EQ(other.host, "127.0.0.2");
    EXPECT_EQ(ask_stun(client, other, padded).first.other, address);
    EXPECT_EQ(ask_stun(client, address, {.change_ip = true}).second,
              (Address{other.host, address.port}));
    EXPECT_EQ(ask_stun(client, address, {.change_port = true}).second,
              (Address{address.host, other.port}));
    EXPECT_EQ(ask_stun(client, address, {.change_ip = true, .change_port = true}).second, other);
}

TEST_F(LiveServer, OnAWildcardAnswersFromTheAddressThatWasAsked) {
    in_own_network([&] {
        const auto check = [&](const std::string& own_ip, const std::string& asked_ip) {
            const UdpClient client(own_ip);
            const Address asked{asked_ip, address.port};
            const auto [answer, source] = ask_stun(client, asked, {});
            EXPECT_EQ(source, asked);
            EXPECT_EQ(answer.mapped, client.address());
        };
        for (const char* wildcard : {"0.0.0.0", "::"}) {
            options.listen = {wildcard, 0};
            start();
            check("127.0.0.1", "127.0.0.5");
            EXPECT_THAT(TcpClient({"127.0.0.1", address.port}).get(join_target("k", 1)).body,
                        HasSubstr(">127.0.0.1<"));
        }
        check("::1", "::1");
    });
}

TEST_F(LiveServer, SaysSoWhenOnlyItsUdpPortIsTaken) {
    const UdpClient holder;
    options.listen = holder.address();
    EXPECT_THAT(start_error(), HasSubstr("in use"));
}

TEST_F(LiveServer, RelaysBetweenUdpAndATunnel) {
    start();
    const UdpClient ann;
    EXPECT_EQ(ann.bind(address, token_of(1)), Packet(relay::Refused{Reason::unknown_peer}));
    EXPECT_EQ(ann.ask(address, relay::Data{2, {1}}), Packet(relay::Refused{Reason::unbound}));
    join(address, "k", 1);
    join(address, "k", 2);
    EXPECT_EQ(ann.bind(address, token_of(1)), Packet(relay::Bound{}));
    TunnelPeer bob({server->url() + "/relay"}, 2);
    ASSERT_EQ(bob.receive(), Packet(relay::Bound{}));

    const Bytes largest(relay::max_payload, 7);
    bob.send(relay::Data{1, largest});
    EXPECT_EQ(relay::decode(ann.receive().bytes), Packet(relay::Data{2, largest}));
    for (std::uint8_t n = 0; n < 20; ++n) ann.send(address, relay::encode(relay::Data{2, {n}}));
    for (std::uint8_t n = 0; n < 20; ++n) ASSERT_EQ(bob.receive(), Packet(relay::Data{1, {n}}));
    EXPECT_EQ(metric(address, "relay_bytes_total"), 1420);
}

TEST_F(LiveServer, SpeaksTheseBytesInATunnel) {
    start();
    TcpClient client(address);
    EXPECT_EQ(client.get("/relay").status, 426);
    client.send(fmt::format("GET /relay HTTP/1.1\r\n{}\r\n", upgrade) + "\0\0\0\5\xD8\5\0\1x"s);
    EXPECT_EQ(client.reply().head,
              "HTTP/1.1 101 Switching Protocols\r\nServer: Tutti/" TUTTI_VERSION
              "\r\nConnection: Upgrade\r\nUpgrade: tutti-relay\r\n\r\n");
    EXPECT_EQ(client.receive(5), "\0\3\xD8\4\2"s);
    EXPECT_EQ(metric(address, "datagrams_malformed_total"), 1);
    EXPECT_EQ(metric(address, "tunnels"), 1);
}

TEST_F(LiveServer, ATunnelReopensAfterARestart) {
    start();
    TunnelPeer peer({server->url() + "/relay"}, 1);
    EXPECT_EQ(peer.receive(), Packet(relay::Refused{Reason::unknown_peer}));
    options.relay_limits.enabled = false;
    start();
    EXPECT_EQ(peer.receive(), Packet(relay::Refused{Reason::disabled}));
    EXPECT_EQ(UdpClient().ask(address, relay::Bind{}), Packet(relay::Refused{Reason::disabled}));
}

TEST_F(LiveServer, ATunnelGoesThroughAProxy) {
    const Origin proxy({}, [](const Origin::Request& request) {
        if (request.head.starts_with("CONNECT")) return Origin::Reply{"HTTP/1.1 200 OK\r\n\r\n"};
        return Origin::Reply{"HTTP/1.1 101 Go on\r\n\r\n\0\2\xD8\3"s};
    });
    const ClosedPort unreachable;
    setenv("http_proxy", proxy.url().c_str(), 1);
    setenv("no_proxy", "none.invalid", 1);
    EXPECT_EQ(TunnelPeer({unreachable.url("/a/relay")}, 1).receive(), Packet(relay::Bound{}));
    EXPECT_EQ(proxy.count("/a/relay"), 1);
    unsetenv("http_proxy");
}

TEST_F(LiveServer, ATunnelStaysShutWithoutTheRouteAndEndsWhileWaiting) {
    std::atomic<int> asked = 0;
    const Origin old({}, [&](const Origin::Request&) {
        return ++asked < 3 ? Origin::reply(404) : Origin::Reply{};
    });
    Tunnel tunnel({old.url("/relay")}, {[] { ADD_FAILURE(); }, [](ByteView) { ADD_FAILURE(); }});
    tunnel.send(Bytes{1});
    EXPECT_TRUE(eventually([&] { return asked == 3; }));
}

TEST_F(LiveServer, ATunnelToATrustedCertificateCarriesPackets) {
    make_certificate("own");
    start();
    ASSERT_THAT(server->url(), testing::StartsWith("https://"));
    EXPECT_NE(TcpClient(address).get("/health").status, 200);
    TunnelPeer peer({server->url() + "/relay", options.certificate}, 1);
    EXPECT_EQ(peer.receive(), Packet(relay::Refused{Reason::unknown_peer}));
}

TEST_F(LiveServer, NamesTheFileThatIsNoUseForHttps) {
    make_certificate("other");
    const std::string other_key = options.key;
    make_certificate("own");
    options.key = other_key;
    EXPECT_THAT(start_error(), AllOf(HasSubstr(other_key), HasSubstr("--key")));
    options.certificate = other_key;
    EXPECT_THAT(start_error(), HasSubstr("--cert"));
}

TEST_F(LiveServer, TrustsForwardingHeadersOnlyBehindAProxy) {
    write_file(folder.path() / "a.mpd", "<MPD><Period/></MPD>");
    const auto answer = [&] {
        start();
        return TcpClient(address)
            .get("/?MPD=a&SessionKey=k&Port=1",
                 "X-Forwarded-For: 192.0.2.1\r\nX-Forwarded-For: 192.0.2.2, 192.0.2.3\r\n"
                 "X-Forwarded-Proto: https\r\n")
            .body;
    };
    EXPECT_THAT(answer(), AllOf(HasSubstr(">127.0.0.1<"), HasSubstr("http://host/")));
    options.behind_proxy = true;
    EXPECT_THAT(answer(), AllOf(HasSubstr(">192.0.2.3<"), HasSubstr("https://host/")));
}

TEST_F(LiveServer, ServesRequestsInTurnOnOneConnection) {
    const std::string film = std::string(200'000, 'a') + "end";
    write_file(folder.path() / "film", film);
    start();
    TcpClient client(address);
    client.send("GET /film HTTP/1.1\r\n\r\nGET /film HTTP/1.1\r\nRange: bytes=-3\r\n\r\n");
    EXPECT_TRUE(client.reply().body == film);
    EXPECT_EQ(client.reply().body, "end");
    client.send("HEAD /film HTTP/1.0\r\n\r\n");
    EXPECT_THAT(client.receive(1000), AllOf(HasSubstr("200003"), testing::EndsWith("\r\n\r\n")));
}

TEST_F(LiveServer, RefusesRequestsThatAreTooLargeOrMalformed) {
    start();
    const auto status_of = [&](const std::string& request) {
        TcpClient client(address);
        client.send(request);
        return client.reply().status;
    };
    const auto sized = [](std::size_t size) {
        return fmt::format("GET /{} HTTP/1.1\r\nA: {}\r\n\r\n", std::string(4000, 'a'),
                           std::string(size - 4023, 'b'));
    };
    EXPECT_EQ(status_of(sized(8192)), 404);
    EXPECT_EQ(status_of(sized(8193)), 431);
    EXPECT_EQ(status_of("GET / HTTP/1.1\r\nContent-Length: 99999999999\r\n\r\n"), 413);
    EXPECT_EQ(status_of("GET / HTTP/1.1\r\nTransfer-Encoding: chunked\r\n\r\n"), 413);
    EXPECT_EQ(status_of("\1\2\r\n\r\n"), 400);
    EXPECT_EQ(metric(address, "requests_malformed_total"), 4);
}

TEST_F(LiveServer, CountsATunnelAmongItsConnectionsUntilItCloses) {
    options.http_limits.connections = 1;
    start();
    {
        TcpClient tunnel(address);
        EXPECT_EQ(tunnel.get("/relay", upgrade).status, 101);
        EXPECT_EQ(TcpClient(address).get("/health").status, 0);
    }
    EXPECT_TRUE(eventually([&] { return TcpClient(address).get("/health").status == 200; }));
}

TEST_F(LiveServer, HoldsOnlySoManyLargeRepliesInMemory) {
    options.http_limits.unsent_bytes = 200'000;
    start();
    TcpClient client(address);
    EXPECT_EQ(client.get(join_target("crowd", 1) + "&Id=1000").status, 200);
    EXPECT_EQ(client.get(join_target("crowd", 1)).status, 200) << "the first has been taken";
    EXPECT_EQ(client.get(join_target("crowd", 2) + "&Id=4000").status, 503);
    EXPECT_EQ(client.get(join_target("few", 3)).status, 200);
}

TEST_F(LiveServer, DropsSlowClients) {
    write_file(folder.path() / "film", "");
    std::filesystem::resize_file(folder.path() / "film", 1U << 30);
    options.http_limits.request_time = options.http_limits.idle_time = 500ms;
    start();
    TcpClient silent(address);
    const TcpClient deaf(address);
    deaf.send("GET /film HTTP/1.1\r\n\r\n");
    const TcpClient idle_tunnel(address);
    idle_tunnel.send(fmt::format("GET /relay HTTP/1.1\r\n{}\r\n", upgrade));
    const TcpClient dribbling(address);
    dribbling.send("GET /");
    EXPECT_TRUE(eventually([&] { return !dribbling.send("a"); }));
    EXPECT_EQ(silent.receive(1), "");
    EXPECT_TRUE(eventually([&] { return metric(address, "connections") == 1; }));
    EXPECT_GE(metric(address, "connections_timed_out_total"), 4);
}

}  // namespace
}  // namespace tutti::test
