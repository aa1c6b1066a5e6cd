#pragma once

#include <functional>
#include <memory>

#include "base/descriptor.h"
#include "sync/server/event_loop.h"
#include "sync/server/metrics.h"

namespace tutti::sync {

/// An accepted TCP connection, with or without TLS. One read and one write may be under way.
///
/// A failure or a missed deadline closes it, and its callbacks are destroyed without being called.
/// So an owner that lives only in those callbacks ends with its connection.
class Stream {
public:
    virtual ~Stream() = default;

    virtual void read(WallTime deadline, std::function<void(ByteView)> then) = 0;
    virtual void write(Bytes bytes, WallTime deadline, std::function<void()> then) = 0;
    /// Tells the client that nothing more will be written.
    virtual void finish() = 0;
};

/// PEM files. Both are empty for plain HTTP.
struct TlsFiles {
    std::string certificate;
    std::string key;
};

/// Turns the connections to a listening socket into streams.
class Acceptor {
public:
    using Accept = std::function<void(std::shared_ptr<Stream>, const Address& remote)>;

    /// Throws Error if the files cannot be used.
    Acceptor(EventLoop& loop, Descriptor listening, const TlsFiles& tls, Metrics& metrics,
             Accept accept);
    ~Acceptor();

private:
    class Listener;

    std::unique_ptr<Listener> listener_;
};

}  // namespace tutti::sync
