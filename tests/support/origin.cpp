#include "tests/support/origin.h"

#include <algorithm>
#include <array>

#include <arpa/inet.h>
#include <poll.h>
#include <unistd.h>

#include "base/error.h"
#include "base/text.h"
#include "sync/server/media_folder.h"
#include "tests/support/files.h"

namespace tutti::test {
namespace {

int bind_to_free_port(int socket) {
    sockaddr_in address{.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
    socklen_t size = sizeof address;
    auto* generic = reinterpret_cast<sockaddr*>(&address);
    if (bind(socket, generic, size) != 0 || getsockname(socket, generic, &size) != 0)
        throw Error("no free port");
    return ntohs(address.sin_port);
}

bool await_input(int socket, std::stop_token stop) {
    pollfd wanted{socket, POLLIN, 0};
    while (!stop.stop_requested()) {
        if (poll(&wanted, 1, 10) > 0) return true;
    }
    return false;
}

}  // namespace

Origin::Origin(std::filesystem::path folder, Script script)
    : folder_(std::move(folder)),
      script_(std::move(script)),
      listener_(socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0)) {
    port_ = bind_to_free_port(listener_);
    listen(listener_, SOMAXCONN);
    thread_ = std::jthread([this](std::stop_token stop) {
        std::vector<std::jthread> conversations;
        while (await_input(listener_, stop)) {
            ++connections_;
            conversations.emplace_back(
                [this, stop, client = accept4(listener_, nullptr, nullptr, SOCK_CLOEXEC)] {
                    converse(client, stop);
                    close(client);
                });
        }
    });
}

Origin::~Origin() {
    thread_ = {};
    close(listener_);
}

std::string Origin::url(std::string_view path) const {
    return fmt::format("http://127.0.0.1:{}{}", port_, path);
}

std::vector<Origin::Request> Origin::requests() const {
    const std::scoped_lock lock(mutex_);
    return requests_;
}

int Origin::count(std::string_view part) const {
    return static_cast<int>(std::ranges::count_if(requests(), [part](const Request& request) {
        return request.path.find(part) != std::string::npos;
    }));
}

Origin::Reply Origin::reply(int status, std::string_view body, std::string_view headers) {
    return {fmt::format("HTTP/1.1 {} Status\r\nContent-Length: {}\r\n{}\r\n{}", status, body.size(),
                        headers, body)};
}

void Origin::converse(int socket, std::stop_token stop) {
    std::string head;
    std::array<char, 4096> piece{};
    while (await_input(socket, stop)) {
        const ssize_t size = read(socket, piece.data(), piece.size());
        if (size <= 0) return;
        head.append(piece.data(), static_cast<std::size_t>(size));
        if (!head.ends_with("\r\n\r\n")) continue;
        const Reply response = answer({std::string(split(head, ' ').at(1)), head});
        head.clear();
        send(socket, response.bytes.data(), response.bytes.size(), MSG_NOSIGNAL);
        for (std::string next;
             response.more && !stop.stop_requested() && !(next = response.more()).empty();) {
            if (send(socket, next.data(), next.size(), MSG_NOSIGNAL) < 0) return;
        }
        if (response.close) return;
    }
}

Origin::Reply Origin::answer(const Request& request) {
    {
        const std::scoped_lock lock(mutex_);
        requests_.push_back(request);
    }
    if (auto scripted = script_ ? script_(request) : std::nullopt) return *scripted;
    const auto path = folder_ / percent_decoded(split(request.path, '?').front().substr(1));
    if (folder_.empty() || !std::filesystem::is_regular_file(path)) return reply(404);

    std::string_view range;
    for (const std::string_view line : split(request.head, '\n')) {
        if (line.starts_with("Range:")) range = trimmed(line.substr(6));
    }
    const sync::HttpReply plan = sync::file_reply(path, range);
    std::string headers;
    for (const auto& [name, value] : plan.headers)
        headers += fmt::format("{}: {}\r\n", name, value);
    return reply(static_cast<int>(plan.status),
                 plan.file ? read_file(path).substr(plan.file->offset, plan.file->length) : "",
                 headers);
}

ClosedPort::ClosedPort()
    : socket_(socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0)), port_(bind_to_free_port(socket_)) {}

ClosedPort::~ClosedPort() {
    close(socket_);
}

std::string ClosedPort::url(std::string_view path) const {
    return fmt::format("http://127.0.0.1:{}{}", port_, path);
}

}  // namespace tutti::test
