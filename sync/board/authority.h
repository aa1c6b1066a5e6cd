#pragma once

#include "sync/overlay/neighbour.h"
#include "sync/wire/record.h"

namespace tutti::sync {

/// What a member of a hosted room signs with, and whose word it takes.
struct Credentials {
    SigningKey key;
    KeyPrint host{};
};

/// Who may steer, and the signatures that prove it. Everyone may, until the host's charter
/// restricts the room.
class Authority {
public:
    Authority(const std::optional<Credentials>& credentials, Incarnation self)
        : credentials_(credentials), self_(self) {}

    /// Returns whether it is the host's, and newer than ours. It voids the warrant.
    bool accept(const Charter& charter);
    /// The host's next charter, signed. Throws Error on any other member.
    Charter amended(bool restricts, std::vector<PublicKey> stewards) const;

    QueueItem endorsed(QueueItem item) const;
    bool admits(const QueueItem& item) const;

    /// The room has taken up this state, which we made.
    void issue_warrant(const RoomState& state);
    /// The room has taken up the state that this came with.
    void keep_warrant(const std::optional<Warrant>& warrant) {
        warrant_ = is_restricted() ? warrant : std::nullopt;
    }
    /// In a restricted room: whether a state that came from this neighbour is genuine.
    bool admits(const RoomState& state, const std::optional<Warrant>& warrant, Incarnation from,
                Neighbours neighbours) const;

    const Charter& charter() const { return charter_; }
    /// For the state that we hold.
    const std::optional<Warrant>& warrant() const { return warrant_; }
    std::optional<PublicKey> own_key() const;
    bool is_restricted() const { return charter_.is_restricted; }
    bool is_host() const;
    /// A steward builds only on a state that is warranted, or it might sign a forgery.
    bool may_steer() const;
    bool may_steer(const Neighbour& neighbour) const;

private:
    Endorsement sign(std::string_view purpose, ByteView statement) const;
    bool is_trusted(const PublicKey& key) const;

    std::optional<Credentials> credentials_;
    Incarnation self_;
    Charter charter_;  // of serial 0 until the host has issued one
    std::optional<Warrant> warrant_;
};

}  // namespace tutti::sync
