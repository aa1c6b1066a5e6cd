#include "sync/server/sqlite_schema.h"

#include <array>

#include "base/error.h"

namespace tutti::sync {
namespace {

constexpr std::int64_t application_id = 0x54757474;  // "Tutt"

/// Each step leads to the next version. A new store takes them all, so there is one way to a
/// schema.
constexpr std::array steps{
    R"(
CREATE TABLE sessions (key TEXT PRIMARY KEY, expires INTEGER NOT NULL) WITHOUT ROWID;
CREATE INDEX sessions_by_expiry ON sessions (expires);
CREATE TABLE peers (session TEXT NOT NULL REFERENCES sessions ON DELETE CASCADE,
    id INTEGER NOT NULL, ip TEXT NOT NULL, port INTEGER NOT NULL, nat TEXT NOT NULL,
    expires INTEGER NOT NULL, PRIMARY KEY (session, id)) WITHOUT ROWID;
)",
    R"(
CREATE TABLE entries (session TEXT NOT NULL REFERENCES sessions ON DELETE CASCADE,
    id INTEGER NOT NULL, identity TEXT NOT NULL, addresses TEXT NOT NULL, nat TEXT NOT NULL,
    expires INTEGER NOT NULL, PRIMARY KEY (session, id)) WITHOUT ROWID;
CREATE INDEX entries_by_identity ON entries (identity, session);
INSERT INTO entries SELECT session, id, address, address, nat, expires
    FROM (SELECT *, iif(instr(ip, ':'), '[' || ip || ']', ip) || ':' || port AS address FROM peers);
DROP TABLE peers;

-- Every join checks the limits, and count(*) would read the whole table.
CREATE TABLE totals AS SELECT (SELECT count(*) FROM sessions) AS sessions,
                              (SELECT count(*) FROM entries) AS entries;
CREATE TRIGGER session_added AFTER INSERT ON sessions
    BEGIN UPDATE totals SET sessions = sessions + 1; END;
CREATE TRIGGER session_removed AFTER DELETE ON sessions
    BEGIN UPDATE totals SET sessions = sessions - 1; END;
CREATE TRIGGER entry_added AFTER INSERT ON entries
    BEGIN UPDATE totals SET entries = entries + 1; END;
CREATE TRIGGER entry_removed AFTER DELETE ON entries
    BEGIN UPDATE totals SET entries = entries - 1; END;
)"};

}  // namespace

void update_schema(Database& database) {
    database.transaction([&] {
        if (database.number("SELECT count(*) FROM sqlite_master") == 0)
            database.script(
                fmt::format("PRAGMA application_id = {}; PRAGMA user_version = 0", application_id));
        if (database.number("PRAGMA application_id") != application_id)
            throw Error("it belongs to another program");
        auto version = static_cast<std::size_t>(database.number("PRAGMA user_version"));
        if (version > steps.size()) throw Error("a newer Tutti wrote it");
        for (; version < steps.size(); ++version)
            database.script(fmt::format("{}PRAGMA user_version = {}", steps[version], version + 1));
    });
}

}  // namespace tutti::sync
