#include "sync/server/session_store.h"

#include <filesystem>

#include "base/error.h"

namespace tutti::sync {
namespace {

constexpr std::int64_t schema_version = 1;
constexpr std::int64_t application_id = 0x54757474;  // "Tutt"

}  // namespace

// The path is made absolute so that SQLite cannot take it for ":memory:" or a "file:" URI.
SessionStore::SessionStore(const std::string& path, StoreLimits limits) try
    : database_(path.empty() ? ":memory:" : std::filesystem::absolute(path).string()),
      limits_(limits) {
    database_.transaction([this] {
        if (database_.number("SELECT count(*) FROM sqlite_master") == 0) create_schema();
    });
    if (database_.number("PRAGMA application_id") != application_id)
        throw Error("it belongs to another program");
    if (database_.number("PRAGMA user_version") != schema_version)
        throw Error("a newer Tutti wrote it");
    // With a write-ahead log, a commit survives the death of the process without a sync of the
    // disk.
    database_.run("PRAGMA journal_mode = WAL");
    database_.run("PRAGMA synchronous = NORMAL");
    database_.run("PRAGMA foreign_keys = ON");
} catch (const Error& error) {
    throw Error("cannot use {} as the store: {}; name another file with --store", path,
                error.what());
}

void SessionStore::create_schema() {
    database_.run(
        "CREATE TABLE sessions (key TEXT PRIMARY KEY, expires INTEGER NOT NULL) WITHOUT ROWID");
    database_.run("CREATE INDEX sessions_by_expiry ON sessions (expires)");
    database_.run(
        "CREATE TABLE peers (session TEXT NOT NULL REFERENCES sessions ON DELETE CASCADE,"
        " id INTEGER NOT NULL, ip TEXT NOT NULL, port INTEGER NOT NULL, nat TEXT NOT NULL,"
        " expires INTEGER NOT NULL, PRIMARY KEY (session, id)) WITHOUT ROWID");
    database_.run(fmt::format("PRAGMA application_id = {}", application_id));
    database_.run(fmt::format("PRAGMA user_version = {}", schema_version));
}

std::optional<SessionObject> SessionStore::join(const std::string& key,
                                                const SessionObject::Identifier& peer,
                                                std::chrono::sys_seconds now) {
    const std::int64_t time = now.time_since_epoch().count();
    std::optional<SessionObject> object;
    database_.transaction([&] {
        database_.run("DELETE FROM sessions WHERE expires <= ?", {time});
        std::int64_t id =
            database_.number("SELECT id FROM peers WHERE session = ? AND ip = ? AND port = ?",
                             {key, peer.address.host, peer.address.port});
        if (id == 0)
            id = database_.number("SELECT max(id) FROM peers WHERE session = ?", {key}) + 1;
        if (id > limits_.most_peers) return;

        database_.run("INSERT INTO sessions VALUES (?1, ?2) ON CONFLICT DO UPDATE SET expires = ?2",
                      {key, time + limits_.session_life.count()});
        database_.run("INSERT OR REPLACE INTO peers VALUES (?, ?, ?, ?, ?, ?)",
                      {key, id, peer.address.host, peer.address.port, peer.nat,
                       time + limits_.address_life.count()});
        object = load(key, time);
        object->expires = now + limits_.session_life;
    });
    return object;
}

void SessionStore::leave(const std::string& key, const Address& peer) {
    database_.run("UPDATE peers SET expires = 0 WHERE session = ? AND ip = ? AND port = ?",
                  {key, peer.host, peer.port});
}

SessionObject SessionStore::load(const std::string& key, std::int64_t now) {
    SessionObject object;
    for (const auto& row : database_.run(
             "SELECT ip, port, nat, expires FROM peers WHERE session = ? ORDER BY id", {key})) {
        auto& identifiers = object.peers.emplace_back();
        if (std::get<std::int64_t>(row[3]) <= now) continue;
        const auto port = static_cast<std::uint16_t>(std::get<std::int64_t>(row[1]));
        identifiers.push_back(
            {{std::get<std::string>(row[0]), port}, std::get<std::string>(row[2])});
    }
    return object;
}

}  // namespace tutti::sync
