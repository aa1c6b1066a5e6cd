#pragma once

#include "sync/server/gate.h"
#include "sync/server/tunnel_ends.h"

namespace tutti::sync {

/// What all HTTP connections share. It must outlive the event loop of their streams.
struct HttpService {
    using Respond = std::function<void(HttpReply)>;

    HttpLimits limits;
    bool secure = false;
    Gate& gate;
    TunnelEnds& tunnels;
    Metrics& metrics;
    /// Must call and destroy `Respond` on the streams' thread.
    std::function<void(HttpRequest, Respond)> answer;
};

/// Answers a connection's requests in turn, until it ends or becomes a tunnel.
void converse(const HttpService& service, std::shared_ptr<Stream> stream, const std::string& ip);

}  // namespace tutti::sync
