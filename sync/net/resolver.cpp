#include "sync/net/resolver.h"

#include <array>
#include <future>
#include <thread>

#include <netdb.h>

#include "base/error.h"
#include "base/handle.h"
#include "base/time.h"

namespace tutti::sync {
namespace {

struct Answer {
    int error = 0;
    std::string ip;
};

Answer look_up(const std::string& host) {
    const addrinfo hints{.ai_socktype = SOCK_DGRAM};
    addrinfo* first = nullptr;
    if (const int error = getaddrinfo(host.c_str(), nullptr, &hints, &first)) return {error};
    const Handle<addrinfo, freeaddrinfo> list(first);
    const addrinfo* chosen = first;
    while (chosen->ai_family != AF_INET && chosen->ai_next != nullptr) chosen = chosen->ai_next;
    if (chosen->ai_family != AF_INET) chosen = first;
    std::array<char, NI_MAXHOST> ip{};
    const int error = getnameinfo(chosen->ai_addr, chosen->ai_addrlen, ip.data(), ip.size(),
                                  nullptr, 0, NI_NUMERICHOST);
    return {error, ip.data()};
}

}  // namespace

Address resolve(const Address& address, const std::stop_token& stop) {
    if (const Bytes ip = ip_bytes(address.host); !ip.empty()) return {ip_text(ip), address.port};
    // A lookup cannot be interrupted, so it gets a thread that can be left behind.
    std::packaged_task task([host = address.host] { return look_up(host); });
    std::future<Answer> future = task.get_future();
    std::thread(std::move(task)).detach();
    while (future.wait_for(20ms) != std::future_status::ready) {
        if (stop.stop_requested()) throw Cancelled();
    }
    const Answer answer = future.get();
    if (answer.error != 0) {
        throw Error("cannot find {}: {}; check its address", address.host,
                    gai_strerror(answer.error));
    }
    return {answer.ip, address.port};
}

}  // namespace tutti::sync
