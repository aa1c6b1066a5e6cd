#pragma once

#include <vector>

#include "base/time.h"
#include "sync/wire/relay.h"

namespace tutti::sync {

enum class Carrier { none, udp, tunnel };

/// Keeps a peer bound to the server's relay: by UDP if that gets an answer, else through a tunnel.
class RelayClient {
public:
    struct Request {
        Carrier carrier;
        relay::Bind bind;
    };

    explicit RelayClient(relay::Token token) : token_(token) {}

    /// Binds without delay. It does nothing before the first call, as the server must know us.
    void rebind();
    /// Takes any packet but data.
    void handle(Carrier carrier, const relay::Packet& packet);
    std::vector<Request> poll(WallTime now);

    const relay::Token& token() const { return token_; }
    Carrier carrier() const { return carrier_; }
    bool wants_tunnel() const { return unanswered_ > udp_attempts; }
    /// Counts the times that the server did not know us, as after its restart.
    int rejections() const { return rejections_; }

private:
    static constexpr int udp_attempts = 3;

    relay::Token token_;
    relay::Cookie cookie_{};
    Carrier carrier_ = Carrier::none;
    WallTime due_ = WallTime::max();
    WallTime sent_;
    int unanswered_ = 0;  // by UDP
    int challenges_ = 0;  // in a row
    bool tunnel_answered_ = false;
    int rejections_ = 0;
};

}  // namespace tutti::sync
