#pragma once

#include <memory>
#include <string>

#include "base/error.h"
#include "sync/server/limits.h"

namespace tutti::sync {

struct ServerOptions {
    Address listen{"127.0.0.1", 7700};  // for HTTP and UDP; port 0 takes any free one
    std::string store;                  // a file or redis://ADDR:PORT; empty: in memory
    std::string media;                  // empty: no files
    std::optional<Address> alternate;   // a second IP and port, for telling kinds of NAT apart
    std::string certificate;            // empty: plain HTTP
    std::string key;
    bool behind_proxy = false;
    std::string only_room;  // a room id; empty: any room may use the server
    StoreLimits store_limits;
    HttpLimits http_limits;
    RelayLimits relay_limits;
};

/// The session server. It answers on threads of its own from construction to destruction.
class Server {
public:
    /// Throws Error if an address, the store, the folder or the certificate cannot be used.
    Server(const ServerOptions& options, Notify notify);
    ~Server();

    Address address() const;
    /// With http or https, and no path.
    std::string url() const;

private:
    class Parts;

    std::unique_ptr<Parts> parts_;
};

}  // namespace tutti::sync
