#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "base/bytes.h"
#include "base/time.h"

namespace tutti::sync {

/// Reliable, ordered and congestion-controlled messages to one other peer: SCTP, by usrsctp, in
/// packets that the caller carries. Both ends make one, in any order. Use it from one thread.
class Association {
public:
    enum class State { connecting, open, closed };

    /// With our own headers and the relay's, such a packet fits the smallest IPv6 link.
    static constexpr std::size_t max_packet_bytes = 1176;
    static constexpr std::size_t max_message_bytes = 24 << 10;

    /// Throws Error.
    Association();
    ~Association();

    /// Runs the timers of all associations. Call it every few milliseconds.
    static void tick();

    /// Call it as often. It gives up on an end that has long confirmed nothing.
    void close_if_silent(WallTime now);

    void handle_packet(ByteView packet);
    /// It never waits. What the link cannot take yet is queued.
    void send(Bytes message);
    std::optional<Bytes> poll_message();
    std::vector<Bytes> poll_packets();

    State state() const;
    /// It opens again when the other end begins anew, which loses what was under way. Only
    /// poll_message() raises this, and what it returns belongs to the latest opening.
    int openings() const;
    /// Whether a message would go out within about a round trip.
    bool has_room() const;
    bool has_data_in_flight() const;

private:
    class Socket;

    std::unique_ptr<Socket> socket_;
};

}  // namespace tutti::sync
