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

/// A viewer in a process of its own, controlled through --ipc. The command is `play`, unless the
/// arguments begin with another.
class ViewerProcess {
    TemporaryFolder folder_;

public:
    /// `wrapper` is a command that runs the words after it.
    explicit ViewerProcess(Words arguments, const Words& environment = {},
                           const Words& wrapper = {})
        : process(command(std::move(arguments), wrapper), environment) {}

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

    bool gets_in_step_with(const ViewerProcess& other) const {
        return eventually([&] { return std::abs(lead() - other.lead()) < 0.01; });
    }

    /// Waits for a message.
    bool says(std::string_view words) const {
        return eventually([&] { return process.err().find(words) != std::string::npos; });
    }

    Process process;

private:
    std::string socket_path() const { return folder_.path() / "ipc"; }

    /// Where the film was at the machine's time 0, which is the same for viewers who are in step.
    double lead() const {
        const Json now = status();
        return now["phase"] == "playing"
                   ? now["position_s"].get<double>() - now["monotonic_s"].get<double>()
                   : NAN;
    }

    Words command(Words arguments, const Words& wrapper) const {
        const std::string& first = arguments.front();
        if (first != "host" && first != "join" && first != "start")
            arguments.insert(arguments.begin(), "play");
        arguments.insert(arguments.begin() + 1, {"--ipc", socket_path()});
        Words words = tutti(std::move(arguments));
        words.insert(words.begin(), wrapper.begin(), wrapper.end());
        return words;
    }
};

}  // namespace tutti::test
