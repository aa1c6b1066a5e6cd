#pragma once

#include "sync/server/sockets.h"
#include "tests/support/expect.h"
#include "tests/support/process.h"

namespace tutti::test {

/// A redis-server on loopback that keeps nothing over a restart.
class RedisProcess {
public:
    explicit RedisProcess(std::string password = {}) : password_(std::move(password)) { start(); }

    void start() {
        process_.emplace(Words{"redis-server", "--bind", address_.host, "--port",
                               std::to_string(address_.port), "--save", "", "--dir", folder_.path(),
                               "--requirepass", password_});
        if (!eventually([&] { return process_->out().find("Ready to") != std::string::npos; }))
            throw Error("redis-server did not start: {}", process_->out());
    }
    void stop() { process_.reset(); }
    void signal(int number) const { process_->signal(number); }

    std::string address() const { return to_string(address_); }
    std::string url() const { return "redis://" + address(); }

private:
    std::string password_;
    sync::Address address_ = sync::open_sockets({"127.0.0.1", 0}, {}).udp.front().address();
    TemporaryFolder folder_;
    std::optional<Process> process_;
};

}  // namespace tutti::test
