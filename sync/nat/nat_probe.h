#pragma once

#include <random>

#include "base/time.h"
#include "sync/overlay/route.h"
#include "sync/wire/stun.h"

namespace tutti::sync {

/// The types of Rainer 2015, 3.3.1, and what is known when the servers do not allow all the tests.
enum class Nat {
    unknown,  // no STUN server answers
    none,
    symmetric_firewall,
    some,  // there is one
    cone,  // of one of the next three kinds
    full_cone,
    restricted_cone,
    port_restricted_cone,
    symmetric,
};

/// As the session object has it.
std::string_view name_of(Nat nat);

/// Finds this socket's public address and the type of its NAT (RFC 5780), and watches for a change.
class NatProbe {
public:
    /// The first server that answers is asked the most. A second tells a symmetric NAT from a cone,
    /// if the first has only one address.
    NatProbe(std::vector<Address> servers, std::uint64_t seed)
        : servers_(std::move(servers)), random_(seed) {}

    /// The socket's own addresses. New ones begin the tests anew.
    void set_local(std::vector<Address> local);
    void handle(WallTime now, const Address& from, const StunMessage& message);
    std::optional<Datagram> poll(WallTime now);

    const std::vector<Address>& local() const { return local_; }
    const std::optional<Address>& mapped() const { return mapped_; }
    Nat nat() const { return nat_; }

private:
    /// The filters are tested before the second address is contacted, which would open them.
    enum class Test { binding, other_ip, other_port, second_server, none };

    void begin(Test test);
    void conclude(WallTime now, const StunMessage* answer);
    Test after_binding(const StunMessage* answer);
    std::optional<Address> second_server() const;

    std::vector<Address> servers_;
    std::mt19937_64 random_;
    std::vector<Address> local_;
    std::optional<Address> mapped_;
    std::optional<Address> other_;  // the first server's
    Nat nat_ = Nat::unknown;

    Test test_ = Test::binding;
    StunMessage::Transaction transaction_{};
    int sent_ = 0;
    std::size_t silent_servers_ = 0;
    WallTime due_ = WallTime::min();
};

}  // namespace tutti::sync
