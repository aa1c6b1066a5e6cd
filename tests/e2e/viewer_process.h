#pragma once

#include <csignal>

#include <nlohmann/json.hpp>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include "base/text.h"
#include "tests/support/expect.h"
#include "tests/support/process.h"

namespace tutti::test {

using Json = nlohmann::json;

inline Json last_line_of(std::string_view text) {
    return Json::parse(split(trimmed(text), '\n').back());
}

/// `tutti play` in a process of its own, controlled through --ipc.
class ViewerProcess {
    TemporaryFolder folder_;

public:
    explicit ViewerProcess(Words arguments, const Words& environment = {})
        : process(command(std::move(arguments)), environment) {}

    /// Waits for the socket to be there.
    Json ask(const Json& request) const {
        sockaddr_un address{.sun_family = AF_UNIX};
        socket_path().copy(address.sun_path, sizeof address.sun_path - 1);
        const int client = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
        eventually([&] {
            return connect(client, reinterpret_cast<sockaddr*>(&address), sizeof address) == 0;
        });
        const std::string line = request.dump() + "\n";
        send(client, line.data(), line.size(), MSG_NOSIGNAL);
        std::string reply;
        for (char byte = 0; byte != '\n' && read(client, &byte, 1) == 1;) reply += byte;
        close(client);
        if (reply.empty()) throw Error("the viewer does not answer; it said: {}", process.err());
        return Json::parse(reply);
    }

    Json status() const { return ask({{"command", "status"}}); }
    double position() const { return status()["position_s"]; }

    /// Waits until a field of the status has this value.
    bool reaches(const std::string& field, const Json& value) const {
        return eventually([&] { return status()[field] == value; });
    }

    Process process;

private:
    std::string socket_path() const { return folder_.path() / "ipc"; }

    Words command(Words arguments) const {
        arguments.insert(arguments.begin(), {"play", "--ipc", socket_path()});
        return tutti(std::move(arguments));
    }
};

}  // namespace tutti::test
