#include "sync/board/authority.h"

#include "base/error.h"

namespace tutti::sync {
namespace {

constexpr std::string_view charter_purpose = "tutti charter";
constexpr std::string_view item_purpose = "tutti item";
constexpr std::string_view state_purpose = "tutti state";

Bytes statement_of(auto record) {
    record.endorsement = {};
    return encode_record(std::move(record));
}

/// Times are left out, since each peer has them on its own clock.
Bytes statement_of(const RoomState& state, const Warrant& warrant, const Charter& charter) {
    Bytes bytes;
    const auto append = [&bytes](auto... fields) { (append_big_endian(bytes, fields), ...); };
    append(charter.serial, warrant.signer, warrant.position.time_since_epoch().count());
    append(state.founding.founder, state.revision.counter, state.revision.author,
           state.revision.deferrals, state.film.length.count(), state.film.fingerprint);
    append(state.paused, state.waits, state.holding, state.prelude,
           static_cast<std::uint16_t>(std::lround(state.speed * 1000)));
    return bytes;
}

bool is_genuine(const Endorsement& endorsement, std::string_view purpose, ByteView statement) {
    return verify(endorsement.key, purpose, statement, endorsement.signature);
}

}  // namespace

bool Authority::accept(const Charter& charter) {
    if (!credentials_ || charter.serial <= charter_.serial ||
        print_of(charter.endorsement.key) != credentials_->host ||
        !is_genuine(charter.endorsement, charter_purpose, statement_of(charter)))
        return false;
    charter_ = charter;
    warrant_.reset();
    return true;
}

Charter Authority::amended(bool restricts, std::vector<PublicKey> stewards) const {
    if (!is_host()) throw Error("only the host of a room can say who may steer");
    if (stewards.size() > max_stewards)
        throw Error("no more than {} friends can be appointed", max_stewards);
    Charter charter{charter_.serial + 1, self_, restricts, std::move(stewards)};
    charter.endorsement = sign(charter_purpose, statement_of(charter));
    return charter;
}

QueueItem Authority::endorsed(QueueItem item) const {
    item.endorsement.reset();
    if (credentials_) item.endorsement = sign(item_purpose, statement_of(item));
    return item;
}

bool Authority::admits(const QueueItem& item) const {
    return !is_restricted() || (item.endorsement && is_trusted(item.endorsement->key) &&
                                is_genuine(*item.endorsement, item_purpose, statement_of(item)));
}

void Authority::issue_warrant(const RoomState& state) {
    if (!is_restricted() || !may_steer()) return warrant_.reset();
    warrant_ = {self_, state.position};
    warrant_->endorsement = sign(state_purpose, statement_of(state, *warrant_, charter_));
}

bool Authority::admits(const RoomState& state, const std::optional<Warrant>& warrant,
                       Incarnation from, Neighbours neighbours) const {
    if (!warrant || !is_trusted(warrant->endorsement.key)) return false;
    // Whoever passes a state on could shift it in time, so it is taken first-hand if it can be.
    if (from != warrant->signer &&
        std::ranges::count(neighbours, warrant->signer, &Neighbour::incarnation) > 0)
        return false;
    return (!state.paused || state.position == warrant->position) &&
           is_genuine(warrant->endorsement, state_purpose, statement_of(state, *warrant, charter_));
}

std::optional<PublicKey> Authority::own_key() const {
    return credentials_ ? std::optional(credentials_->key.public_key()) : std::nullopt;
}

bool Authority::is_host() const {
    return credentials_ && print_of(credentials_->key.public_key()) == credentials_->host;
}

bool Authority::may_steer() const {
    return !is_restricted() || is_host() || (warrant_ && is_trusted(*own_key()));
}

bool Authority::may_steer(const Neighbour& neighbour) const {
    return !is_restricted() || (neighbour.key && is_trusted(*neighbour.key));
}

Endorsement Authority::sign(std::string_view purpose, ByteView statement) const {
    return {credentials_->key.public_key(), credentials_->key.sign(purpose, statement)};
}

bool Authority::is_trusted(const PublicKey& key) const {
    return key == charter_.endorsement.key || std::ranges::count(charter_.stewards, key) > 0;
}

}  // namespace tutti::sync
