#include "sync/server/redis_store.h"

#include "base/error.h"
#include "base/text.h"

namespace tutti::sync {
namespace {

/// After a failure, requests fail at once for this long rather than each wait in turn.
constexpr Duration retry_pause = 1s;

// Keys start with the version of this layout:
//   tutti:1:rooms        sorted set of session keys, by expiry
//   tutti:1:room:KEY     hash of id -> "EXPIRY NAT ADDRESSES"
//   tutti:1:ids:KEY      hash of identity -> id, and "last" -> the highest id
//   tutti:1:seats        hash of identity -> the session key of its latest join
//   tutti:1:entries      how many entries all rooms have
// Redis's own expiry cannot keep the last two true, so the scripts remove what has expired.
constexpr std::string_view prelude = R"lua(
local rooms, seats, entries = 'tutti:1:rooms', 'tutti:1:seats', 'tutti:1:entries'
local function room(key) return 'tutti:1:room:' .. key end
local function ids(key) return 'tutti:1:ids:' .. key end
local function listed(entry, now) return tonumber(string.match(entry, '^%d+')) > tonumber(now) end
local function remove(key)
  for _, identity in ipairs(redis.call('HKEYS', ids(key))) do
    if redis.call('HGET', seats, identity) == key then redis.call('HDEL', seats, identity) end
  end
  redis.call('DECRBY', entries, redis.call('HLEN', room(key)))
  redis.call('DEL', room(key), ids(key))
  redis.call('ZREM', rooms, key)
end
local function census(now)
  for _, key in ipairs(redis.call('ZRANGEBYSCORE', rooms, '-inf', now, 'LIMIT', 0, 100)) do
    remove(key)
  end
  return redis.call('ZCARD', rooms), tonumber(redis.call('GET', entries) or 0)
end
)lua";

constexpr std::string_view join_script = R"lua(
local key, identity, entry, now, expiry, create = unpack(ARGV)
local former, most_peers = tonumber(ARGV[7]), tonumber(ARGV[8])
local most_rooms, most_entries = tonumber(ARGV[9]), tonumber(ARGV[10])
if tonumber(redis.call('ZSCORE', rooms, key) or 0) <= tonumber(now) then remove(key) end
local room_count, entry_count = census(now)

if create == '0' then
  local anyone = false
  for _, other in ipairs(redis.call('HVALS', room(key))) do anyone = anyone or listed(other, now) end
  if not anyone then return 'no_session' end
end
local id = redis.call('HGET', ids(key), identity)
if not id then
  local last = tonumber(redis.call('HGET', ids(key), 'last') or 0)
  if entry_count >= most_entries or (last == 0 and room_count >= most_rooms) then
    return 'server_full'
  end
  local free = former > 0 and former <= most_peers and redis.call('HEXISTS', room(key), former) == 0
  id = free and former or last + 1
  if id > most_peers then return 'session_full' end
  redis.call('HSET', ids(key), identity, id, 'last', math.max(last, id))
  redis.call('INCR', entries)
end
redis.call('HSET', room(key), id, entry)
redis.call('HSET', seats, identity, key)
redis.call('ZADD', rooms, expiry, key)
return {id, redis.call('HGETALL', room(key))}
)lua";

constexpr std::string_view leave_script = R"lua(
local key, identity = unpack(ARGV)
local id = redis.call('HGET', ids(key), identity)
if id then redis.call('HSET', room(key), id, '0') end
)lua";

constexpr std::string_view find_script = R"lua(
local identity, now = unpack(ARGV)
local key = redis.call('HGET', seats, identity)
local id = key and redis.call('HGET', ids(key), identity)
if id and listed(redis.call('HGET', room(key), id), now) then return {key, id} end
)lua";

constexpr std::string_view census_script = "return {census(ARGV[1])}";

std::string time_text(std::chrono::sys_seconds time) {
    return std::to_string(time.time_since_epoch().count());
}

template <typename Number>
Number number_in(std::string_view word) {
    const auto number = parse_number<Number>(word);
    if (!number) throw Error("Redis holds keys named tutti:1:… that Tutti did not write");
    return *number;
}

SessionObject object_in(const Redis::Words& reply, std::chrono::sys_seconds now) {
    SessionObject object{.self = number_in<PeerId>(reply.at(0))};
    for (std::size_t word = 1; word + 1 < reply.size(); word += 2) {
        const auto id = number_in<std::size_t>(reply[word]);
        if (id > object.peers.size()) object.peers.resize(id);
        const auto fields = split(reply[word + 1], ' ');
        if (number_in<std::int64_t>(fields.at(0)) > now.time_since_epoch().count())
            object.peers.at(id - 1) = identifiers_of(fields.at(2), std::string(fields.at(1)));
    }
    return object;
}

}  // namespace

RedisStore::RedisStore(RedisUrl url, StoreLimits limits) : url_(std::move(url)), limits_(limits) {
    evaluate("", {});
}

std::variant<SessionObject, JoinRefusal> RedisStore::join(const Join& join,
                                                          std::chrono::sys_seconds now) {
    const std::string entry = fmt::format("{} {} {}", time_text(now + limits_.address_life),
                                          join.nat, address_list(join.addresses));
    const Redis::Words reply = evaluate(
        join_script, {join.key, join.identity.text(), entry, time_text(now),
                      time_text(now + limits_.session_life), join.create ? "1" : "0",
                      std::to_string(join.former_id), std::to_string(limits_.most_peers),
                      std::to_string(limits_.most_rooms), std::to_string(limits_.most_entries)});
    if (reply.at(0) == "no_session") return JoinRefusal::no_session;
    if (reply.at(0) == "session_full") return JoinRefusal::session_full;
    if (reply.at(0) == "server_full") return JoinRefusal::server_full;
    SessionObject object = object_in(reply, now);
    object.expires = now + limits_.session_life;
    return object;
}

void RedisStore::leave(const std::string& key, const Identity& identity) {
    evaluate(leave_script, {key, identity.text()});
}

std::optional<Seat> RedisStore::find(const relay::Token& token, std::chrono::sys_seconds now) {
    const Redis::Words reply = evaluate(find_script, {Identity(token).text(), time_text(now)});
    if (reply.empty()) return std::nullopt;
    return Seat{reply.at(0), number_in<PeerId>(reply.at(1))};
}

Census RedisStore::census(std::chrono::sys_seconds now) {
    const Redis::Words reply = evaluate(census_script, {time_text(now)});
    return {number_in<std::int64_t>(reply.at(0)), number_in<std::int64_t>(reply.at(1))};
}

// The script travels each time, so that a Redis that has restarted needs no setting up.
Redis::Words RedisStore::evaluate(std::string_view script, const Redis::Words& arguments) {
    Redis::Words command{"EVAL", std::string(prelude).append(script), "0"};
    command.insert(command.end(), arguments.begin(), arguments.end());
    if (redis_) {
        try {
            return redis_->run(command);
        } catch (const Error&) {
            // The connection may date from before a restart, and every script may run twice.
            redis_.reset();
        }
    }
    if (WallClock::now() < next_attempt_) throw Error("{}", failure_);
    try {
        return redis_.emplace(url_).run(command);
    } catch (const Error& error) {
        redis_.reset();
        failure_ = error.what();
        next_attempt_ = WallClock::now() + retry_pause;
        throw;
    }
}

}  // namespace tutti::sync
