#pragma once

#include <map>

#include "sync/server/link.h"
#include "sync/server/stream.h"

namespace tutti::sync {

/// The server's ends of all tunnels. It must outlive the event loop of their streams.
class TunnelEnds {
public:
    using OnPacket = std::function<void(const Link&, ByteView)>;

    TunnelEnds(Duration idle_time, Metrics& metrics, OnPacket on_packet)
        : idle_time_(idle_time), metrics_(metrics), on_packet_(std::move(on_packet)) {}

    /// Takes over a stream that was upgraded, and the bytes that followed the request.
    void open(std::shared_ptr<Stream> stream, const std::string& client_ip, Bytes received);
    /// The packet is lost if the tunnel is closed or backed up.
    void send(TunnelId tunnel, ByteView packet);

private:
    class End;

    Duration idle_time_;
    Metrics& metrics_;
    OnPacket on_packet_;
    TunnelId last_id_ = 0;
    std::map<TunnelId, End*> ends_;
};

}  // namespace tutti::sync
