#pragma once

#include <memory>
#include <string>

#include "base/error.h"
#include "sync/address.h"

namespace tutti::sync {

struct ServerOptions {
    Address listen{"127.0.0.1", 7700};  // port 0 takes any free one
    std::string store;                  // empty: in memory
    std::string media;                  // empty: no files
};

/// The session server. It answers on a thread of its own from construction to destruction.
class Server {
public:
    /// Throws Error if the address, the store or the folder cannot be used.
    Server(const ServerOptions& options, Notify notify);
    ~Server();

    Address address() const;

private:
    class Listener;

    std::unique_ptr<Listener> listener_;
};

}  // namespace tutti::sync
