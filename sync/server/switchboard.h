#pragma once

#include <map>

#include "sync/server/link.h"
#include "sync/server/metrics.h"
#include "sync/server/throttle.h"

namespace tutti::sync {

/// The relay's decisions: who is bound where, and what passes. It owns no socket, store or clock.
///
/// Anyone can forge a UDP source. So a link is bound only after it has echoed a cookie that was
/// sent to it, and until then it gets nothing but throttled answers shorter than their questions.
class Switchboard {
public:
    struct Send {
        Link link;
        Bytes bytes;
    };
    /// Ask the store for the token's seat, and report to handle_lookup or handle_failed_lookup.
    struct LookUp {
        Link link;
        relay::Token token{};
    };
    /// The receiver is not bound here, but may be at another server.
    struct Forward {
        Seat to;
        relay::Data data;
    };
    /// The seat is now bound here, which other servers should know.
    struct Claim {
        Seat seat;
    };
    struct Release {
        Seat seat;
    };
    using Action = std::variant<Send, LookUp, Forward, Claim, Release>;
    using Actions = std::vector<Action>;

    Switchboard(RelayLimits limits, const Secret& secret, Metrics& metrics)
        : limits_(limits), secret_(secret), unproved_(secret), proved_(secret), metrics_(metrics) {}

    Actions handle_packet(const Link& link, const relay::Packet& packet, WallTime now);
    Actions handle_lookup(const LookUp& lookup, const std::optional<Seat>& seat, WallTime now);
    /// Those who are bound stay so while the store is down.
    Actions handle_failed_lookup(const LookUp& lookup, WallTime now);
    /// What another server forwarded, and a seat that another server claimed.
    Actions handle_forwarded(const Seat& to, const relay::Data& data, WallTime now);
    Actions handle_claim(const Seat& seat);
    /// Forgets the bindings that have lapsed.
    Actions sweep(WallTime now);

private:
    struct Binding {
        Link link;
        relay::Token token{};
        WallTime lapses;
        Throttle sent;
    };

    Actions handle_bind(const Link& link, const relay::Bind& bind, WallTime now);
    Actions handle_data(const Link& link, const relay::Data& data, WallTime now);
    Actions answer_unproved(const Link& link, const relay::Packet& answer, WallTime now);
    relay::Cookie cookie_for(const Address& source, WallTime time) const;
    Binding* binding_of(const Seat& seat, WallTime now);
    std::optional<Seat> seat_of(const LookUp& lookup) const;
    Release unbind(Seat seat);

    RelayLimits limits_;
    Secret secret_;
    /// Apart, so that forging a peer's address cannot use up what its own binds need.
    ClientThrottles unproved_;
    ClientThrottles proved_;
    Throttle total_;
    std::map<Seat, Binding> bindings_;
    std::map<Link, Seat> seats_;
    Metrics& metrics_;
};

}  // namespace tutti::sync
