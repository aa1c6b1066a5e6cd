#include "sync/server/sqlite_store.h"

#include <filesystem>

#include "base/error.h"
#include "sync/server/sqlite_schema.h"

namespace tutti::sync {

// The path is made absolute so that SQLite cannot take it for ":memory:" or a "file:" URI.
SqliteStore::SqliteStore(const std::string& path, StoreLimits limits) try
    : database_(path.empty() ? ":memory:" : std::filesystem::absolute(path).string()),
      limits_(limits) {
    update_schema(database_);
    // With a write-ahead log, a commit survives the death of the process without a sync of the
    // disk.
    database_.run("PRAGMA journal_mode = WAL");
    database_.run("PRAGMA synchronous = NORMAL");
    // A checkpoint does sync it, and by default comes every few hundred joins.
    database_.run("PRAGMA wal_autocheckpoint = 10000");
    database_.run("PRAGMA foreign_keys = ON");
} catch (const Error& error) {
    throw Error("cannot use {} as the store: {}; name another file with --store", path,
                error.what());
}

std::variant<SessionObject, JoinRefusal> SqliteStore::join(const Join& join,
                                                           std::chrono::sys_seconds now) {
    const std::int64_t time = now.time_since_epoch().count();
    std::variant<SessionObject, JoinRefusal> result;
    database_.transaction([&] {
        const auto granted = id_for(join, now);
        if (const auto* refusal = std::get_if<JoinRefusal>(&granted)) {
            result = *refusal;
            return;
        }
        const PeerId id = std::get<PeerId>(granted);
        database_.run("INSERT INTO sessions VALUES (?1, ?2) ON CONFLICT DO UPDATE SET expires = ?2",
                      {join.key, time + limits_.session_life.count()});
        database_.run(
            "INSERT INTO entries VALUES (?1, ?2, ?3, ?4, ?5, ?6)"
            " ON CONFLICT DO UPDATE SET addresses = ?4, nat = ?5, expires = ?6",
            {join.key, id, join.identity.text(), address_list(join.addresses), join.nat,
             time + limits_.address_life.count()});
        SessionObject object = load(join.key, time);
        object.expires = now + limits_.session_life;
        object.self = id;
        result = std::move(object);
    });
    return result;
}

std::variant<PeerId, JoinRefusal> SqliteStore::id_for(const Join& join,
                                                      std::chrono::sys_seconds now) {
    const Census kept = census(now);
    if (!join.create &&
        database_.number("SELECT 1 FROM entries WHERE session = ? AND expires > ? LIMIT 1",
                         {join.key, now.time_since_epoch().count()}) == 0)
        return JoinRefusal::no_session;
    if (const std::int64_t own =
            database_.number("SELECT id FROM entries INDEXED BY entries_by_identity"
                             " WHERE identity = ? AND session = ?",
                             {join.identity.text(), join.key}))
        return static_cast<PeerId>(own);

    const std::int64_t last =
        database_.number("SELECT max(id) FROM entries WHERE session = ?", {join.key});
    if (kept.peers >= limits_.most_entries || (last == 0 && kept.rooms >= limits_.most_rooms))
        return JoinRefusal::server_full;
    if (join.former_id != 0 && join.former_id <= limits_.most_peers &&
        database_.number("SELECT 1 FROM entries WHERE session = ? AND id = ?",
                         {join.key, join.former_id}) == 0)
        return join.former_id;
    if (last >= limits_.most_peers) return JoinRefusal::session_full;
    return static_cast<PeerId>(last + 1);
}

void SqliteStore::leave(const std::string& key, const Identity& identity) {
    database_.run("UPDATE entries SET expires = 0 WHERE identity = ? AND session = ?",
                  {identity.text(), key});
}

std::optional<Seat> SqliteStore::find(const relay::Token& token, std::chrono::sys_seconds now) {
    const auto rows = database_.run(
        "SELECT session, id FROM entries WHERE identity = ? AND expires > ?"
        " ORDER BY expires DESC LIMIT 1",
        {Identity(token).text(), now.time_since_epoch().count()});
    if (rows.empty()) return std::nullopt;
    return Seat{std::get<std::string>(rows[0][0]),
                static_cast<PeerId>(std::get<std::int64_t>(rows[0][1]))};
}

Census SqliteStore::census(std::chrono::sys_seconds now) {
    database_.run("DELETE FROM sessions WHERE expires <= ?", {now.time_since_epoch().count()});
    const auto totals = database_.run("SELECT sessions, entries FROM totals").at(0);
    return {std::get<std::int64_t>(totals[0]), std::get<std::int64_t>(totals[1])};
}

SessionObject SqliteStore::load(const std::string& key, std::int64_t now) {
    SessionObject object;
    for (const auto& row : database_.run(
             "SELECT id, addresses, nat, expires FROM entries WHERE session = ? ORDER BY id",
             {key})) {
        object.peers.resize(static_cast<std::size_t>(std::get<std::int64_t>(row[0])));
        if (std::get<std::int64_t>(row[3]) > now)
            object.peers.back() =
                identifiers_of(std::get<std::string>(row[1]), std::get<std::string>(row[2]));
    }
    return object;
}

}  // namespace tutti::sync
