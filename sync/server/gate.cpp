#include "sync/server/gate.h"

#include "sync/address.h"
#include "sync/server/sockets.h"

namespace tutti::sync {
namespace {

/// A player that fills its buffer asks for files far faster than anybody needs to join.
constexpr double cost_without_query = 0.1;

}  // namespace

bool Gate::enter(const std::string& ip) {
    const auto held = connections_.find(client_of(ip));
    // All who come through a proxy have its address.
    const bool has_its_share = !behind_proxy_ && held != connections_.end() &&
                               held->second >= limits_.connections_per_client;
    if (has_its_share || metrics_.connections >= limits_.connections) {
        ++metrics_.connections_refused;
        return false;
    }
    ++connections_[client_of(ip)];
    ++metrics_.connections;
    return true;
}

void Gate::leave(const std::string& ip) {
    const auto held = connections_.find(client_of(ip));
    if (--held->second == 0) connections_.erase(held);
    --metrics_.connections;
}

bool Gate::reserve(std::size_t bytes) {
    if (unsent_bytes_ + bytes > limits_.unsent_bytes) {
        ++metrics_.requests_limited;
        return false;
    }
    unsent_bytes_ += bytes;
    return true;
}

std::optional<HttpReply> Gate::screen(HttpRequest& request, WallTime now) {
    ++metrics_.requests;
    if (behind_proxy_) {
        if (const std::string ip = usual_ip(request.forwarded_for); !ip.empty())
            request.remote_ip = ip;
        if (!request.forwarded_proto.empty()) request.secure = request.forwarded_proto == "https";
    }
    const Rate rate{is_loopback(request.remote_ip) ? limits_.loopback_requests_per_s
                                                   : limits_.requests_per_s};
    const double cost = request.target.find('?') == std::string::npos ? cost_without_query : 1;
    if (requests_.of(request.remote_ip).admit(cost, rate, now)) return std::nullopt;

    ++metrics_.requests_limited;
    HttpReply reply = plain_reply(429, "Too many requests come from your address.");
    reply.headers.emplace("Retry-After", "1");
    return reply;
}

}  // namespace tutti::sync
