#include "sync/nat/relay_client.h"

#include <utility>

namespace tutti::sync {
namespace {

constexpr Duration retry = 250ms;
/// Within the 30 s after which some routers forget a binding.
constexpr Duration refresh = 10s;

}  // namespace

void RelayClient::rebind() {
    due_ = WallTime::min();
}

void RelayClient::handle(Carrier carrier, const relay::Packet& packet) {
    using enum relay::Refused::Reason;
    if (due_ == WallTime::max()) return;
    if (const auto* challenge = std::get_if<relay::Challenge>(&packet)) {
        // If no cookie is ever taken, each request leaves by another address, and UDP is no use.
        if (std::exchange(cookie_, challenge->cookie) == cookie_ || ++challenges_ > udp_attempts)
            return;
        if (!wants_tunnel()) unanswered_ = 0;
        return rebind();
    }
    const auto* refusal = std::get_if<relay::Refused>(&packet);
    if (refusal != nullptr && refusal->reason == unbound) {
        due_ = std::min(due_, sent_ + retry);
        return;
    }
    if (carrier == Carrier::udp) unanswered_ = challenges_ = 0;
    if (carrier == Carrier::tunnel && !wants_tunnel()) return;
    tunnel_answered_ = carrier == Carrier::tunnel;
    carrier_ = refusal == nullptr ? carrier : Carrier::none;
    rejections_ += refusal != nullptr && refusal->reason == unknown_peer ? 1 : 0;
    if (due_ != WallTime::min()) due_ = sent_ + refresh;
}

std::vector<RelayClient::Request> RelayClient::poll(WallTime now) {
    if (now < due_) return {};
    unanswered_ = std::min(unanswered_ + 1, udp_attempts + 1);
    sent_ = now;
    // The tunnel calls rebind() when it opens.
    due_ = now + (wants_tunnel() ? refresh / 4 : retry);
    if (!wants_tunnel()) return {{Carrier::udp, {token_, cookie_}}};
    if (!std::exchange(tunnel_answered_, false)) carrier_ = Carrier::none;
    // The last to arrive wins, and UDP should if it has come to work.
    return {{Carrier::tunnel, {token_}}, {Carrier::udp, {token_, cookie_}}};
}

}  // namespace tutti::sync
