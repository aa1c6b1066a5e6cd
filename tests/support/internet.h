#pragma once

#include <deque>

#include "tests/support/process.h"

namespace tutti::test {

/// A network namespace with nothing in it but loopback.
class Machine {
public:
    Machine();
    Machine(const Machine&) = delete;
    Machine& operator=(const Machine&) = delete;
    ~Machine();

    const std::string& name() const { return name_; }
    /// The command, to be run inside.
    Words inside(Words command = {}) const;
    /// Runs shell commands inside. Throws Error if one fails.
    void shell(const std::string& script) const;

private:
    std::string name_;
};

enum class Router { none, full_cone, restricted, port_restricted, symmetric, no_udp };

/// Homes behind real nftables NATs, around a core that has the addresses 203.0.113.1 to .4. None
/// of it has a way out to any other network.
class Internet {
public:
    /// Whether this process may make namespaces with NATs in them.
    static bool is_possible();

    Internet();

    const Machine& core() const { return machines_.front(); }
    /// A computer in a new home. Without a router, it has an IPv6 address too.
    const Machine& add_home(Router router);
    /// Another computer in the last home that has a router.
    const Machine& add_housemate();
    /// That home's router gets another public address.
    void redial();

private:
    const Machine& add_outside();

    std::deque<Machine> machines_;
    const Machine* router_ = nullptr;
    int housemates_ = 0;
    int next_host_ = 10;
};

}  // namespace tutti::test
