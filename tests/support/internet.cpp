#include "tests/support/internet.h"

#include <unistd.h>

#include "base/error.h"

namespace tutti::test {
namespace {

/// Every home has this network, as real ones do.
constexpr const char* first_computer = "192.168.1.2";

std::string rules_of(Router router) {
    const std::string forwarding = router == Router::full_cone ? "iifname wan meta l4proto udp"
                                   : router == Router::restricted
                                       ? "iifname wan meta l4proto udp ip saddr @contacted"
                                       : "";
    return fmt::format(
        R"(table ip home {{
            set contacted {{ type ipv4_addr; flags dynamic; }}
            chain in {{ type nat hook prerouting priority dstnat; {} }}
            chain out {{ type nat hook postrouting priority srcnat; oifname wan masquerade {}; }}
            chain own {{ type filter hook input priority 0; iifname wan drop; }}
            chain through {{ type filter hook forward priority 0; oifname wan meta l4proto udp {}; }}
        }})",
        forwarding.empty() ? "" : fmt::format("{} dnat to {};", forwarding, first_computer),
        router == Router::symmetric ? "fully-random" : "",
        router == Router::no_udp ? "drop" : "add @contacted { ip daddr }");
}

void plug(const Machine& machine, const std::string& port, const Machine& hub,
          const std::string& address) {
    const std::string far_end = "v" + machine.name().substr(machine.name().rfind('-') + 1);
    machine.shell(
        fmt::format("ip link add {0} type veth peer name {1} netns {2}; ip addr add {3}/24 dev "
                    "{0}; ip link set {0} up",
                    port, far_end, hub.name(), address));
    hub.shell(fmt::format("ip link set {} master hub up", far_end));
}

}  // namespace

Machine::Machine() {
    static int count = 0;
    name_ = fmt::format("tutti-test-{}-{}", getpid(), ++count);
    if (const Outcome made = run({"ip", "netns", "add", name_}); made.status != 0)
        throw Error("{}", made.err);
    shell("ip link set lo up");
}

Machine::~Machine() {
    try {
        run({"ip", "netns", "delete", name_});
    } catch (const std::exception&) {
        // An empty namespace is left behind, until the next boot.
    }
}

Words Machine::inside(Words command) const {
    command.insert(command.begin(), {"ip", "netns", "exec", name_});
    return command;
}

void Machine::shell(const std::string& script) const {
    const Outcome outcome = run(inside({"sh", "-ec", "PATH=$PATH:/usr/sbin; " + script}));
    if (outcome.status != 0) throw Error("{} failed: {}", script, outcome.err);
}

bool Internet::is_possible() {
    try {
        Machine().shell(
            "ip link add hub type bridge; nft 'add table ip t; add chain ip t c { type nat hook "
            "postrouting priority 0; }'");
        return true;
    } catch (const Error&) {
        return false;
    }
}

Internet::Internet() {
    machines_.emplace_back().shell(
        "ip link add hub type bridge; ip link set hub up; for n in 1 2 3 4; do ip addr add "
        "203.0.113.$n/24 dev hub; done");
}

const Machine& Internet::add_outside() {
    const Machine& machine = machines_.emplace_back();
    plug(machine, "wan", core(), fmt::format("203.0.113.{}", ++next_host_));
    return machine;
}

const Machine& Internet::add_home(Router router) {
    const Machine& outside = add_outside();
    if (router == Router::none) {
        outside.shell(fmt::format("ip addr add 2001:db8::{}/64 dev wan nodad || true", next_host_));
        return outside;
    }
    router_ = &outside;
    housemates_ = 0;
    outside.shell(fmt::format(
        "ip link add hub type bridge; ip addr add 192.168.1.1/24 dev hub; ip link set hub up;"
        "echo 1 >/proc/sys/net/ipv4/ip_forward; nft '{}'",
        rules_of(router)));
    return add_housemate();
}

const Machine& Internet::add_housemate() {
    const Machine& machine = machines_.emplace_back();
    plug(machine, "lan", *router_, fmt::format("192.168.1.{}", 2 + housemates_++));
    machine.shell("ip route add default via 192.168.1.1");
    return machine;
}

void Internet::redial() {
    router_->shell(
        fmt::format("ip -4 addr flush dev wan; ip addr add 203.0.113.{}/24 dev wan", ++next_host_));
}

}  // namespace tutti::test
