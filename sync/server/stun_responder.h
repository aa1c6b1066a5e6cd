#pragma once

#include "sync/server/metrics.h"
#include "sync/server/throttle.h"
#include "sync/wire/stun.h"

namespace tutti::sync {

/// Answers STUN Binding requests. It owns no socket and no clock.
class StunResponder {
public:
    /// A socket's number has these bits set where it differs from the main one.
    static constexpr std::size_t other_port = 1;
    static constexpr std::size_t other_ip = 2;

    struct Answer {
        std::size_t socket = 0;
        Bytes bytes;
    };

    /// `sockets` are the addresses of the main socket alone, or of all four.
    StunResponder(std::vector<Address> sockets, double answers_per_s, const Secret& secret,
                  Metrics& metrics)
        : sockets_(std::move(sockets)), rate_{answers_per_s}, sources_(secret), metrics_(metrics) {}

    std::optional<Answer> answer(ByteView datagram, const Address& source, std::size_t socket,
                                 WallTime now);

private:
    Answer answer_to(const StunMessage& request, std::size_t request_size, const Address& source,
                     std::size_t socket) const;

    std::vector<Address> sockets_;
    Rate rate_;
    ClientThrottles sources_;
    Metrics& metrics_;
};

}  // namespace tutti::sync
