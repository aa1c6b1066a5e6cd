#include "dash/net/fetcher.h"

#include "base/text.h"
#include "dash/net/warmth.h"
#include "tests/support/expect.h"
#include "tests/support/files.h"
#include "tests/support/origin.h"
#include "tests/support/process.h"

namespace tutti::test {
namespace {

using namespace dash;
using enum FetchError::Cause;

std::string get(Fetcher& fetcher, const std::string& url, std::optional<ByteRange> range = {}) {
    return std::string(as_text(fetcher.get({{url, range}, 1000}, {}).body));
}

class Fetching : public testing::Test {
protected:
    Fetching() { write_file(folder.path() / "digits", "0123456789"); }

    std::optional<FetchError::Cause> cause_of(const std::string& url) {
        try {
            get(fetcher, url);
        } catch (const FetchError& error) {
            return error.cause();
        }
        return std::nullopt;
    }

    static Origin::Script always(const Origin::Reply& reply) {
        return [reply](const Origin::Request&) { return reply; };
    }

    TemporaryFolder folder;
    std::string file = url_of_source(folder.path() / "digits");
    Fetcher fetcher{{}};
};

TEST_F(Fetching, KeepsTheConnectionAliveAndAsksForRanges) {
    const Origin origin(folder.path());
    EXPECT_EQ(get(fetcher, origin.url("/digits")), "0123456789");
    EXPECT_EQ(get(fetcher, origin.url("/digits"), ByteRange{2, 4}), "234");
    EXPECT_EQ(get(fetcher, origin.url("/digits"), ByteRange{8, {}}), "89");
    EXPECT_EQ(origin.connections(), 1);
}

TEST_F(Fetching, CutsTheRangeOutItselfIfTheServerIgnoresIt) {
    const Origin origin({}, always(Origin::reply(200, "0123456789")));
    EXPECT_EQ(get(fetcher, origin.url("/"), ByteRange{2, 4}), "234");
    EXPECT_EQ(get(fetcher, origin.url("/"), ByteRange{7, {}}), "789");
}

TEST_F(Fetching, DoesNotDownloadAFileAgainForEveryIgnoredRange) {
    const Origin origin({}, always(Origin::reply(200, "0123456789")));
    for (std::uint64_t first = 0; first < 10; first += 2) {
        EXPECT_EQ(get(fetcher, origin.url("/"), ByteRange{first, first + 1}),
                  fmt::format("{}{}", first, first + 1));
    }
    EXPECT_EQ(origin.count("/"), 1);
}

TEST_F(Fetching, UndoesGzip) {
    const std::string packed = run({"gzip", "-c", folder.path() / "digits"}).out;
    const Origin origin({}, always(Origin::reply(200, packed, "Content-Encoding: gzip\r\n")));
    EXPECT_EQ(get(fetcher, origin.url("/")), "0123456789");
    EXPECT_EQ(get(fetcher, origin.url("/"), ByteRange{2, 4}), "234");
}

TEST_F(Fetching, PassesOnHowLongToStayAway) {
    const Origin origin({}, always(Origin::reply(429, "", "Retry-After: 90\r\n")));
    try {
        fetcher.get_retrying({{origin.url()}, 1000}, {});
        FAIL();
    } catch (const FetchError& error) {
        EXPECT_EQ(error.retry_after(), 90s);
    }
    EXPECT_EQ(origin.count("/"), 1);
}

TEST(Warmth, FinishesADownloadOnlyIfThatIsQuickerThanANewConnection) {
    Warmth warmth;
    EXPECT_EQ(warmth.grace(0ms), 0ms);
    warmth.record(50ms, 120ms);
    EXPECT_EQ(warmth.grace(0ms), 200ms);
    warmth.record(400ms, 1500ms);  // a busy server is no further away
    EXPECT_EQ(warmth.grace(500ms), 0ms);
    EXPECT_EQ(warmth.grace(1400ms), 200ms);
}

TEST(Header, IsOneLineWithAName) {
    EXPECT_TRUE(is_header("Authorization: Bearer a:b"));
    for (const char* bad : {"Authorization", ": x", "A b: c", "A: b\r\nC: d"})
        EXPECT_FALSE(is_header(bad)) << bad;
}

TEST_F(Fetching, FollowsRedirectsButNotToFiles) {
    const Origin origin(
        folder.path(), [&](const Origin::Request& request) -> std::optional<Origin::Reply> {
            if (request.path == "/digits") return std::nullopt;
            return Origin::reply(
                302, "moved",
                fmt::format("Location: {}\r\n", request.path == "/old" ? "/digits" : file));
        });
    const Response response = fetcher.get({{origin.url("/old")}, 1000}, {});
    EXPECT_EQ(as_text(response.body), "0123456789");
    EXPECT_EQ(response.url, origin.url("/digits"));
    EXPECT_EQ(cause_of(origin.url("/trap")), refused);
}

TEST_F(Fetching, ReadsFilesOnlyForALocalManifest) {
    EXPECT_EQ(as_text(fetcher.get({{file, ByteRange{1, 3}}, 1000, true}, {}).body), "123");
    EXPECT_EQ(cause_of("ftp://127.0.0.1/digits"), refused);
    EXPECT_EQ(cause_of(file), refused);
}

TEST_F(Fetching, TellsTheCausesApart) {
    EXPECT_EQ(cause_of(Origin().url("/none")), missing);
    EXPECT_EQ(cause_of(Origin({}, always(Origin::reply(503))).url()), busy);
    EXPECT_EQ(cause_of(Origin({}, always(Origin::reply(403))).url()), refused);
    EXPECT_EQ(cause_of(Origin({}, always(Origin::reply(200, std::string(1001, 'x')))).url()),
              refused);
    EXPECT_EQ(
        cause_of(
            Origin({}, always({"HTTP/1.1 200 OK\r\nContent-Length: 9\r\n\r\nhalf", true})).url()),
        interrupted);
    EXPECT_EQ(cause_of(ClosedPort().url()), unreachable);
}

TEST_F(Fetching, GivesUpOnASilentServer) {
    const Origin origin({}, always({}));
    Fetcher impatient({.silence_timeout = 50ms});
    EXPECT_THAT(error_of([&] { get(impatient, origin.url()); }), HasSubstr("Timeout"));
}

TEST_F(Fetching, RetriesWhatMayPass) {
    int failures = 2;
    const Origin origin(folder.path(), [&](const Origin::Request&) {
        return failures-- > 0 ? std::optional(Origin::reply(500)) : std::nullopt;
    });
    EXPECT_EQ(as_text(fetcher.get_retrying({{origin.url("/digits")}, 1000}, {}).body),
              "0123456789");
    EXPECT_THROW(fetcher.get_retrying({{origin.url("/none")}, 1000}, {}), FetchError);
    EXPECT_EQ(origin.count("/none"), 1);
}

TEST_F(Fetching, StopsWhenCancelled) {
    std::stop_source cancel;
    const Origin origin({}, [&](const Origin::Request&) {
        cancel.request_stop();
        return Origin::Reply{};
    });
    Fetcher patient({.silence_timeout = 1h});
    EXPECT_THROW(patient.get({{origin.url()}, 1000}, cancel.get_token()), Cancelled);
}

TEST_F(Fetching, VerifiesTheCertificateOfHttps) {
    const std::string key = folder.path() / "key.pem";
    const std::string certificate = folder.path() / "certificate.pem";
    ASSERT_EQ(run({"openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt",
                   "ec_paramgen_curve:P-256", "-nodes", "-keyout", key, "-out", certificate,
                   "-subj", "/CN=test", "-addext", "subjectAltName=IP:127.0.0.1"})
                  .status,
              0);
    const Process server({"env", "-C", folder.path(), "openssl", "s_server", "-accept",
                          "127.0.0.1:0", "-no_dhe", "-WWW", "-key", key, "-cert", certificate});
    const std::string url =
        fmt::format("https://{}/digits", split(server.first_line(), ' ').back());

    EXPECT_THAT(error_of([&] { get(fetcher, url); }), HasSubstr("certificate"));
    Fetcher trusting({.ca_file = certificate});
    EXPECT_EQ(get(trusting, url), "0123456789");
}

}  // namespace
}  // namespace tutti::test
