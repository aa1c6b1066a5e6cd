#include "sync/nat/nat_probe.h"

#include <algorithm>

namespace tutti::sync {
namespace {

constexpr int attempts = 4;
constexpr Duration attempt_time = 350ms;
/// Within the 30 s after which some routers forget a binding.
constexpr Duration refresh = 15s;
/// It makes a request 100 bytes long.
constexpr std::size_t padding = 76;

}  // namespace

std::string_view name_of(Nat nat) {
    constexpr std::array<std::string_view, 9> names{
        "Unknown",  "NoNAT",          "SymmetricFirewall",  "NAT",      "Cone",
        "FullCone", "RestrictedCone", "PortRestrictedCone", "Symmetric"};
    return names[static_cast<std::size_t>(nat)];
}

void NatProbe::set_local(std::vector<Address> local) {
    if (local == local_) return;
    local_ = std::move(local);
    mapped_.reset();
    nat_ = Nat::unknown;
    begin(Test::binding);
}

void NatProbe::handle(WallTime now, const Address& from, const StunMessage& message) {
    if (sent_ == 0 || message.transaction != transaction_ ||
        message.type != StunMessage::Type::success || !message.mapped)
        return;
    // A server that ignores the request to answer from elsewhere proves nothing.
    if ((test_ == Test::other_ip || test_ == Test::other_port) && from == servers_.front()) return;
    conclude(now, &message);
}

std::optional<Datagram> NatProbe::poll(WallTime now) {
    if (now >= due_ && sent_ == attempts) conclude(now, nullptr);
    if (now < due_) return std::nullopt;
    if (test_ == Test::none) test_ = Test::binding;
    if (sent_++ == 0)
        std::ranges::generate(transaction_,
                              [this] { return static_cast<std::uint8_t>(random_()); });
    due_ = now + attempt_time;
    StunMessage request{.transaction = transaction_,
                        .change_ip = test_ == Test::other_ip,
                        .change_port = test_ == Test::other_ip || test_ == Test::other_port,
                        .software = "Tutti"};
    request.software.resize(padding, ' ');
    return Datagram{{test_ == Test::second_server ? *second_server() : servers_.front()},
                    encode(request)};
}

void NatProbe::begin(Test test) {
    test_ = test;
    sent_ = 0;
    due_ = WallTime::min();
}

void NatProbe::conclude(WallTime now, const StunMessage* answer) {
    Test next = Test::none;
    if (test_ == Test::binding) {
        next = after_binding(answer);
    } else if (test_ == Test::other_ip && nat_ == Nat::none) {
        if (answer == nullptr) nat_ = Nat::symmetric_firewall;
    } else if (test_ == Test::other_ip) {
        if (answer != nullptr) nat_ = Nat::full_cone;
        next = answer != nullptr ? Test::second_server : Test::other_port;
    } else if (test_ == Test::other_port) {
        if (answer != nullptr) nat_ = Nat::restricted_cone;
        next = Test::second_server;
    } else if (answer != nullptr && answer->mapped != mapped_) {
        nat_ = Nat::symmetric;
    } else if (answer != nullptr && nat_ == Nat::some) {
        nat_ = other_ ? Nat::port_restricted_cone : Nat::cone;
    }
    begin(next);
    if (next == Test::none) due_ = now + refresh;
}

NatProbe::Test NatProbe::after_binding(const StunMessage* answer) {
    if (answer == nullptr) {
        std::ranges::rotate(servers_, servers_.begin() + 1);
        return ++silent_servers_ % servers_.size() != 0 ? Test::binding : Test::none;
    }
    silent_servers_ = 0;
    if (answer->mapped == mapped_) return Test::none;
    mapped_ = answer->mapped;
    other_ = answer->other;
    nat_ = std::ranges::count(local_, *mapped_) > 0 ? Nat::none : Nat::some;
    if (other_) return Test::other_ip;
    return nat_ == Nat::some && second_server() ? Test::second_server : Test::none;
}

/// One of another family would see another address, whatever the NAT.
std::optional<Address> NatProbe::second_server() const {
    if (other_) return other_;
    const bool comparable = servers_.size() > 1 && servers_[0] != servers_[1] &&
                            ip_bytes(servers_[0].host).size() == ip_bytes(servers_[1].host).size();
    return comparable ? std::optional(servers_[1]) : std::nullopt;
}

}  // namespace tutti::sync
