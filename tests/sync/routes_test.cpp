#include "sync/server/routes.h"

#include <libxml/xmlschemas.h>

#include "base/handle.h"
#include "base/temporary_folder.h"
#include "sync/server/sqlite_store.h"
#include "tests/support/expect.h"
#include "tests/support/files.h"

namespace tutti::test {
namespace {

using namespace sync;

/// Validates the session object, which is the root or the root's last child.
bool is_valid(const std::string& text) {
    const Handle<xmlSchemaParserCtxt, xmlSchemaFreeParserCtxt> parser(
        xmlSchemaNewParserCtxt(TUTTI_ASSETS "/session-object.xsd"));
    const Handle<xmlSchema, xmlSchemaFree> schema(xmlSchemaParse(parser.get()));
    const Handle<xmlSchemaValidCtxt, xmlSchemaFreeValidCtxt> validator(
        xmlSchemaNewValidCtxt(schema.get()));
    const Handle<xmlDoc, xmlFreeDoc> document(
        xmlReadMemory(text.data(), static_cast<int>(text.size()), nullptr, nullptr, 0));
    xmlNode* root = xmlDocGetRootElement(document.get());
    return xmlSchemaValidateOneElement(validator.get(), text.find("<MPD") != std::string::npos
                                                            ? xmlLastElementChild(root)
                                                            : root) == 0;
}

class Serving : public testing::Test {
protected:
    Serving() {
        write_file(media / "films/a b.mpd",
                   "<MPD xmlns='urn:mpeg:dash:schema:mpd:2011'><Period/></MPD>");
        write_file(media / "digits.m4s", "0123456789");
        restart();
    }

    void restart(StoreLimits limits = {}) {
        routes.reset();
        sessions.emplace(store, limits);
        routes.emplace(*sessions, MediaFolder(media), metrics);
    }

    HttpReply get(const std::string& target, const std::string& range = {}) {
        return routes->answer({"GET", target, "host:80", range, "127.0.0.9"}, now);
    }

    /// Joins from a port, and returns the ports that are listed; 0 for a peer who is gone.
    std::vector<int> join(int port, const std::string& key = "k") {
        const std::string body = get(fmt::format("/session?SessionKey={}&Port={}", key, port)).body;
        EXPECT_TRUE(is_valid(body)) << body;
        const SessionObject object = parse_session_object(body).value();
        std::vector<int> ports;
        ports.reserve(object.peers.size());
        for (const auto& identifiers : object.peers)
            ports.push_back(identifiers.empty() ? 0 : identifiers[0].address.port);
        return ports;
    }

    TemporaryFolder folder;
    std::filesystem::path media = folder.path() / "media";
    std::string store = folder.path() / "store.db";
    std::chrono::sys_seconds now{1'800'000'000s};
    Metrics metrics;
    std::optional<SqliteStore> sessions;
    std::optional<Routes> routes;
};

TEST_F(Serving, AnswersTheDissertationsRequestWithManifestAndObject) {
    const HttpReply reply = get(
        "/MPDService.php?MPD=films/a%20b&SessionKey=FDEA012345&IP=192.0.2.7&Port=8029&NAT=NoNAT");
    EXPECT_THAT(reply.body, HasSubstr("<BaseURL>http://host:80/films/</BaseURL>"));
    EXPECT_TRUE(is_valid(reply.body)) << reply.body;
    EXPECT_EQ(parse_session_object(reply.body),
              (SessionObject{{{{{"192.0.2.7", 8029}, "NoNAT"}}}, now + 6h}));
}

TEST_F(Serving, ReturnsTheObjectAloneForAStreamElsewhere) {
    const HttpReply reply = get("/?MPD=https://films.invalid/a.mpd&SessionKey=k&Port=1");
    EXPECT_THAT(reply.body, AllOf(Not(HasSubstr("<MPD")), HasSubstr("127.0.0.9")));
    EXPECT_TRUE(is_valid(reply.body));
}

TEST_F(Serving, NumbersPeersForGoodAndKeepsRoomsApart) {
    EXPECT_THAT(join(11), ElementsAre(11));
    now += 4min;
    EXPECT_THAT(join(22), ElementsAre(11, 22));
    EXPECT_THAT(join(33, "other"), ElementsAre(33));
    restart();
    now += 4min;
    EXPECT_THAT(join(33), ElementsAre(0, 22, 33));
    routes->answer({"DELETE", "/session?SessionKey=k&Port=22", "", "", "127.0.0.9"}, now);
    EXPECT_THAT(join(11), ElementsAre(11, 0, 33));
}

TEST_F(Serving, ASessionExpiresUnlessItIsInUse) {
    join(11);
    now += 5h;
    join(22);
    now += 5h;
    EXPECT_THAT(join(22), ElementsAre(0, 22));
    now += 6h;
    EXPECT_THAT(join(33), ElementsAre(33));
}

TEST_F(Serving, AFullSessionStillServesItsMembers) {
    restart({.most_peers = 1});
    join(11);
    EXPECT_EQ(get("/session?SessionKey=k&Port=22").status, 403);
    EXPECT_THAT(join(11), ElementsAre(11));
}

TEST_F(Serving, NamesTheBadParameterAndAddsNobody) {
    EXPECT_THAT(get("/session?Port=1").body, HasSubstr("SessionKey"));
    EXPECT_THAT(get("/session?SessionKey=k';--&Port=1").body, HasSubstr("SessionKey"));
    EXPECT_THAT(get("/session?SessionKey=k&Port=70000").body, HasSubstr("Port"));
    EXPECT_THAT(get("/session?SessionKey=k&Port=1&IP=%3Cx%3E").body, HasSubstr("IP"));
    EXPECT_EQ(get("/session?SessionKey=k&Port=1&NAT=%22").status, 400);
    EXPECT_EQ(get("/digits.m4s?SessionKey=k&Port=1").status, 400);
    EXPECT_EQ(get("/none.mpd?SessionKey=k&Port=1").status, 404);
    EXPECT_THAT(join(11), ElementsAre(11));
}

TEST_F(Serving, TellsAPeerWithATokenWhichEntryIsItsOwn) {
    const std::string peer = "/session?SessionKey=k&Peer=000102030405060708090a0b0c0d0E0F";
    EXPECT_EQ(get(peer + "&Port=1&Create=0").status, 404);
    const HttpReply reply = get(peer + "&Port=1&Id=2&NAT=Cone&Also=10.0.0.1:2,%5B0::1%5D:3");
    EXPECT_TRUE(is_valid(reply.body)) << reply.body;
    EXPECT_EQ(
        parse_session_object(reply.body),
        (SessionObject{
            {{}, {{{"127.0.0.9", 1}, "Cone"}, {{"10.0.0.1", 2}, "Cone"}, {{"::1", 3}, "Cone"}}},
            now + 6h,
            2}));
    EXPECT_THAT(join(1), ElementsAre(0, 1, 1));
    EXPECT_EQ(routes->answer({"DELETE", peer}, now).status, 200);
    EXPECT_THAT(join(1), ElementsAre(0, 0, 1));
}

TEST_F(Serving, NamesABadOptionalParameter) {
    std::string nine = "Also=10.0.0.1:1";
    for (int port = 2; port <= 9; ++port) nine += fmt::format(",10.0.0.1:{}", port);
    for (const std::string& bad : std::vector<std::string>{
             "Peer=", "Peer=12", "Peer=" + std::string(32, 'g'), "Id=-1", "Id=70000", "Create=no",
             "Also=name.invalid:1", "Also=10.0.0.1", "Also=10.0.0.1:0", "Also=::1:1", nine}) {
        const HttpReply reply = get("/session?SessionKey=k&Port=1&" + bad);
        EXPECT_EQ(reply.status, 400) << bad;
        EXPECT_THAT(reply.body, HasSubstr(bad.substr(0, bad.find('='))));
    }
}

TEST_F(Serving, ReportsHealthAndMetrics) {
    join(11);
    join(22);
    EXPECT_EQ(get("/health").body, "ok\n");
    EXPECT_THAT(get("/metrics").body,
                AllOf(HasSubstr("# TYPE tutti_rooms gauge\ntutti_rooms 1\n"),
                      HasSubstr("# TYPE tutti_joins_total counter\ntutti_joins_total 2\n")));
}

TEST_F(Serving, ServesRanges) {
    EXPECT_EQ(get("/digits.m4s", "bytes=2-4").headers["Content-Range"], "bytes 2-4/10");
    EXPECT_EQ(get("/digits.m4s", "bytes=8-99").file->length, 2);
    EXPECT_EQ(get("/digits.m4s", "bytes=-3").file->offset, 7);
    EXPECT_EQ(get("/digits.m4s", "bytes=10-").status, 416);
    EXPECT_EQ(get("/digits.m4s", "lines=1").status, 200);
}

TEST_F(Serving, ServesNothingOutsideItsFolder) {
    std::filesystem::create_symlink(store, media / "link");
    write_file(media / ".private/key", "secret");
    for (const std::string& target :
         {"/" + store, std::string("/../store.db"), std::string("/%2e%2e/store.db"),
          std::string("/link"), std::string("/.private/key"), std::string("/films")}) {
        EXPECT_EQ(get(target).status, 404) << target;
    }
}

TEST_F(Serving, LeavesAloneAFileThatIsNotItsStore) {
    const std::string notes = folder.path() / "notes.txt";
    write_file(notes, "Buy popcorn, and a few other things for the night.");
    EXPECT_THAT(error_of([&] { SqliteStore{notes}; }),
                AllOf(HasSubstr(notes), HasSubstr("not a database")));
    EXPECT_THAT(read_file(notes), HasSubstr("popcorn"));

    const std::string foreign = folder.path() / "foreign.db";
    Database(foreign).run("CREATE TABLE recipes (name)");
    EXPECT_THAT(error_of([&] { SqliteStore{foreign}; }), HasSubstr("another program"));
    routes.reset();
    Database(store).run("PRAGMA user_version = 99");
    EXPECT_THAT(error_of([&] { restart(); }), HasSubstr("newer"));
}

}  // namespace
}  // namespace tutti::test
