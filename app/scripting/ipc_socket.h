#pragma once

#include <functional>
#include <memory>
#include <string>
#include <string_view>

namespace tutti::app {

/// A Unix socket, open to its owner alone, that answers each line with one line.
class IpcSocket {
public:
    using Answer = std::function<std::string(std::string_view)>;

    /// `answer` runs on the socket's thread. A socket left by a dead process is replaced, and
    /// nothing else is. Throws Error.
    IpcSocket(const std::string& path, Answer answer);
    ~IpcSocket();

private:
    class Listener;

    std::unique_ptr<Listener> listener_;
};

}  // namespace tutti::app
