#include <csignal>

#include "sync/server/redis_store.h"
#include "sync/server/sqlite_store.h"
#include "tests/sync/server/clients.h"
#include "tests/sync/server/redis_process.h"

namespace tutti::test {
namespace {

using namespace sync;

constexpr std::chrono::sys_seconds start{1'800'000'000s};

Join request_of(int peer, const std::string& key = "k") {
    return {
        key, Identity(token_of(peer)), {{"192.0.2.1", static_cast<std::uint16_t>(peer)}}, "NoNAT"};
}

/// What both stores must do alike.
class Storing : public testing::TestWithParam<std::string> {
protected:
    Storing() { open({}); }

    void open(StoreLimits limits) {
        if (GetParam() == "SQLite") {
            store = std::make_unique<SqliteStore>("", limits);
        } else {
            if (!redis) redis.emplace();
            store = std::make_unique<RedisStore>(*RedisUrl::parse(redis->url()), limits);
        }
    }

    SessionObject granted(const Join& join) {
        return std::get<SessionObject>(store->join(join, now));
    }
    JoinRefusal refused(const Join& join) { return std::get<JoinRefusal>(store->join(join, now)); }

    PeerId id_of(int peer, PeerId former_id = 0) {
        Join join = request_of(peer);
        join.former_id = former_id;
        return granted(join).self;
    }

    std::chrono::sys_seconds now = start;
    std::optional<RedisProcess> redis;
    std::unique_ptr<SessionStore> store;
};

INSTANTIATE_TEST_SUITE_P(, Storing, testing::Values("SQLite", "Redis"),
                         [](const auto& each) { return each.param; });

TEST_P(Storing, ATokenKeepsItsIdWhenItsAddressesChange) {
    id_of(1);
    id_of(2);
    Join moved = request_of(1);
    moved.addresses = {{"198.51.100.1", 7}, {"2001:db8::1", 8}};
    moved.nat = "Symmetric";
    EXPECT_EQ(
        granted(moved),
        (SessionObject{{{{moved.addresses[0], "Symmetric"}, {moved.addresses[1], "Symmetric"}},
                        {{{"192.0.2.1", 2}, "NoNAT"}}},
                       now + 6h,
                       1}));
}

TEST_P(Storing, OnlyItsTokenWithdrawsAnEntry) {
    id_of(1);
    store->leave("k", Identity(Address{"192.0.2.1", 1}));
    store->leave("k", Identity(token_of(2)));
    EXPECT_EQ(store->find(token_of(1), now), (Seat{"k", 1}));
    EXPECT_FALSE(store->find(token_of(1), now + 5min));
    EXPECT_FALSE(store->find(token_of(2), now));

    store->leave("k", Identity(token_of(1)));
    EXPECT_FALSE(store->find(token_of(1), now));
    EXPECT_THAT(granted(request_of(2)).peers, ElementsAre(IsEmpty(), Not(IsEmpty())));
    EXPECT_EQ(id_of(1), 1);
}

TEST_P(Storing, GrantsAFormerIdThatWasNeverGivenOut) {
    EXPECT_EQ(id_of(1, 3), 3);
    EXPECT_EQ(id_of(2), 4);
    EXPECT_EQ(id_of(3, 2), 2);
    store->leave("k", Identity(token_of(1)));
    EXPECT_EQ(id_of(4, 3), 5);
    EXPECT_EQ(id_of(5, 60'000), 6);
    EXPECT_EQ(id_of(2, 1), 4);
    EXPECT_THAT(granted(request_of(2)).peers.front(), IsEmpty());
}

TEST_P(Storing, CreatesNoSessionUnlessAsked) {
    Join guest = request_of(2);
    guest.create = false;
    EXPECT_EQ(refused(guest), JoinRefusal::no_session);
    EXPECT_EQ(store->census(now).rooms, 0);
    id_of(1);
    EXPECT_EQ(granted(guest).self, 2);
    now += 5min;
    EXPECT_EQ(refused(guest), JoinRefusal::no_session);
}

TEST_P(Storing, KeepsToItsLimitsAndFreesWhatExpires) {
    open({.most_peers = 2, .most_rooms = 2, .most_entries = 4});
    id_of(1);
    id_of(2);
    EXPECT_EQ(refused(request_of(3)), JoinRefusal::session_full);
    granted(request_of(3, "second"));
    EXPECT_EQ(refused(request_of(4, "third")), JoinRefusal::server_full);
    granted(request_of(4, "second"));
    EXPECT_EQ(refused(request_of(5)), JoinRefusal::server_full);
    now += 1h;
    EXPECT_EQ(id_of(2), 2);
    EXPECT_EQ(store->census(now).peers, 4);

    now += 5h;
    EXPECT_EQ(granted(request_of(5, "third")).self, 1);
    EXPECT_EQ(store->census(now).rooms, 2);
    EXPECT_EQ(store->census(now).peers, 3);
}

TEST_P(Storing, ARoomInUseOutlastsAFilmWatchedTwiceWithAnHoursPause) {
    constexpr auto film = 3h;
    const auto stay_for = [&](std::chrono::seconds span) {
        for (const auto end = now + span; now < end; now += 30s) {
            ASSERT_EQ(id_of(2), 2);
            ASSERT_THAT(granted(request_of(1)).peers, ElementsAre(Not(IsEmpty()), Not(IsEmpty())));
        }
    };
    id_of(1);
    stay_for(film + 1h + film);
    now += 1h;  // with every laptop shut
    EXPECT_EQ(id_of(2), 2);
    EXPECT_EQ(id_of(3), 3);
}

TEST(SqliteFile, OfVersionOneIsMigratedWithItsPeers) {
    const TemporaryFolder folder;
    const std::string path = folder.path() / "store.db";
    Database(path).script(R"(
        CREATE TABLE sessions (key TEXT PRIMARY KEY, expires INTEGER NOT NULL) WITHOUT ROWID;
        CREATE INDEX sessions_by_expiry ON sessions (expires);
        CREATE TABLE peers (session TEXT NOT NULL REFERENCES sessions ON DELETE CASCADE,
            id INTEGER NOT NULL, ip TEXT NOT NULL, port INTEGER NOT NULL, nat TEXT NOT NULL,
            expires INTEGER NOT NULL, PRIMARY KEY (session, id)) WITHOUT ROWID;
        PRAGMA application_id = 0x54757474;
        PRAGMA user_version = 1;
        INSERT INTO sessions VALUES ('k', 1800000100);
        INSERT INTO peers VALUES ('k', 1, '192.0.2.7', 11, 'NoNAT', 1800000100),
            ('k', 2, '192.0.2.8', 22, 'NoNAT', 0), ('k', 3, '2001:db8::1', 33, 'Cone', 1800000100);
    )");
    SqliteStore store(path);
    EXPECT_EQ(Database(path).number("PRAGMA user_version"), 2);
    const Address third{"2001:db8::1", 33};
    EXPECT_EQ(
        std::get<SessionObject>(store.join({"k", Identity(third), {third}, "Cone"}, start)),
        (SessionObject{{{{{"192.0.2.7", 11}, "NoNAT"}}, {}, {{third, "Cone"}}}, start + 6h, 3}));
    EXPECT_EQ(store.census(start).peers, 3);
    EXPECT_EQ(store.census(start + 6h).peers, 0);
}

TEST(RedisLogin, TakesAPasswordAndNeverShowsIt) {
    const RedisProcess redis("p@ss");
    const auto open = [&](std::string_view login) {
        return error_of([&] {
            RedisStore(*RedisUrl::parse(fmt::format("redis://{}{}", login, redis.address())));
        });
    };
    EXPECT_EQ(open(":p%40ss@"), "(no error)");
    EXPECT_EQ(open("default:p%40ss@"), "(no error)");
    EXPECT_THAT(open(""), HasSubstr("NOAUTH"));
    EXPECT_THAT(open(":hunter2@"), AllOf(HasSubstr(redis.address()), Not(HasSubstr("hunter2"))));
    EXPECT_THAT(error_of([] { RedisUrl::parse("rediss://:hunter2@127.0.0.1"); }),
                AllOf(HasSubstr("redis://"), Not(HasSubstr("hunter2"))));
}

TEST(RedisOutage, ARedisThatHangsIsAnErrorUntilItAnswersAgain) {
    const RedisProcess redis;
    RedisStore store(*RedisUrl::parse(redis.url()));
    const auto failure = [&] { return error_of([&] { store.census(start); }); };
    redis.signal(SIGSTOP);
    EXPECT_TRUE(eventually([&] { return failure().ends_with("does not answer"); }));
    redis.signal(SIGCONT);
    EXPECT_TRUE(eventually([&] { return failure() == "(no error)"; }));
}

}  // namespace
}  // namespace tutti::test
