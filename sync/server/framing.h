#pragma once

#include "base/bytes.h"

// How relay packets travel through a tunnel: each follows its length, in two bytes, big-endian.

namespace tutti::sync {

/// The value of the Upgrade header that opens a tunnel.
inline constexpr std::string_view tunnel_protocol = "tutti-relay";

/// Bytes that may wait for a slow tunnel. Later packets are lost, as they would be stale anyway.
inline constexpr std::size_t tunnel_queue_bytes = 1U << 16;

/// False, with the queue unchanged, if the packet does not fit in.
inline bool enqueue_frame(Bytes& queue, ByteView packet) {
    if (queue.size() + sizeof(std::uint16_t) + packet.size() > tunnel_queue_bytes) return false;
    append_big_endian(queue, static_cast<std::uint16_t>(packet.size()));
    queue.insert(queue.end(), packet.begin(), packet.end());
    return true;
}

/// Hands over each whole packet at the start of `received`, and leaves only the rest there.
template <typename OnPacket>
void take_frames(Bytes& received, OnPacket on_packet) {
    ByteView rest = received;
    while (true) {
        ByteReader reader(rest);
        const ByteView packet = reader.take(reader.read<std::uint16_t>());
        if (!reader.good()) break;
        rest = reader.rest();
        on_packet(packet);
    }
    received.erase(received.begin(), received.end() - std::ssize(rest));
}

}  // namespace tutti::sync
