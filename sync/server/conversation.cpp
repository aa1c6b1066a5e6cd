#include "sync/server/conversation.h"

#include <fstream>

#include "sync/server/http_codec.h"

namespace tutti::sync {
namespace {

constexpr std::uint64_t piece_bytes = 1U << 16;
/// Closing with a request still arriving would reset the connection, and lose the reply.
constexpr Duration linger_time = 2s;

/// A stream's place among the connections that the gate counts.
struct Admitted {
    Admitted(Gate& counting, std::string from, std::shared_ptr<Stream> accepted)
        : gate(counting), ip(std::move(from)), stream(std::move(accepted)) {}
    Admitted(const Admitted&) = delete;
    Admitted& operator=(const Admitted&) = delete;
    ~Admitted() { gate.leave(ip); }

    Gate& gate;
    std::string ip;
    std::shared_ptr<Stream> stream;
};

class Conversation : public std::enable_shared_from_this<Conversation> {
public:
    Conversation(const HttpService& service, std::shared_ptr<Stream> stream, std::string ip)
        : service_(service), stream_(std::move(stream)), ip_(std::move(ip)) {}
    Conversation(const Conversation&) = delete;
    Conversation& operator=(const Conversation&) = delete;
    ~Conversation() { service_.gate.release(reserved_); }

    void read_request(WallTime deadline) {
        auto taken = take_request(received_, service_.limits.request_bytes);
        if (auto* request = std::get_if<HttpRequest>(&taken)) {
            request_ = std::move(*request);
            answer();
        } else if (auto* refusal = std::get_if<HttpReply>(&taken)) {
            ++service_.metrics.requests_malformed;
            request_ = {};
            send(std::move(*refusal));
        } else {
            stream_->read(deadline, [self = shared_from_this(), deadline](ByteView more) {
                self->received_.insert(self->received_.end(), more.begin(), more.end());
                self->read_request(std::min<WallTime>(
                    deadline, WallClock::now() + self->service_.limits.request_time));
            });
        }
    }

private:
    void answer() {
        request_.remote_ip = ip_;
        request_.secure = service_.secure;
        if (auto refusal = service_.gate.screen(request_, WallClock::now())) {
            send(std::move(*refusal));
            return;
        }
        service_.answer(request_, [self = shared_from_this()](HttpReply reply) {
            self->send(std::move(reply));
        });
    }

    void send(HttpReply reply) {
        // Small replies are bounded by the connections, and must get through whatever else waits.
        if (reply.body.size() > piece_bytes) {
            if (service_.gate.reserve(reply.body.size())) {
                reserved_ = reply.body.size();
            } else {
                reply = plain_reply(503, "This server is busy.");
            }
        }
        const std::string head = reply_head(reply, request_.keep_alive);
        reply_ = std::move(reply);
        sent_ = 0;
        length_ = reply_.file ? reply_.file->length : reply_.body.size();
        if (request_.method == "HEAD") length_ = 0;
        if (reply_.file) {
            file_.open(reply_.file->path, std::ios::binary);
            file_.seekg(static_cast<std::streamoff>(reply_.file->offset));
        }
        send_piece({head.begin(), head.end()});
    }

    void send_piece(Bytes bytes) {
        const std::uint64_t size = std::min(length_ - sent_, piece_bytes);
        bytes.resize(bytes.size() + size);
        char* const piece = reinterpret_cast<char*>(std::span(bytes).last(size).data());
        if (!reply_.file) {
            reply_.body.copy(piece, size, sent_);
        } else if (!file_.read(piece, static_cast<std::streamsize>(size))) {
            return;  // The file shrank, which only hanging up can still say.
        }
        sent_ += size;
        stream_->write(std::move(bytes), WallClock::now() + service_.limits.idle_time,
                       [self = shared_from_this()] { self->go_on(); });
    }

    void go_on() {
        if (sent_ < length_) {
            send_piece({});
            return;
        }
        file_ = {};
        service_.gate.release(std::exchange(reserved_, 0));
        if (std::exchange(reply_, {}).status == switching_protocols) {
            service_.tunnels.open(stream_, request_.remote_ip, std::move(received_));
        } else if (request_.keep_alive) {
            read_request(WallClock::now() + service_.limits.idle_time);
        } else {
            stream_->finish();
            linger(WallClock::now() + linger_time);
        }
    }

    void linger(WallTime deadline) {
        stream_->read(deadline,
                      [self = shared_from_this(), deadline](ByteView) { self->linger(deadline); });
    }

    const HttpService& service_;
    std::shared_ptr<Stream> stream_;
    std::string ip_;
    Bytes received_;
    HttpRequest request_;
    HttpReply reply_;
    std::size_t reserved_ = 0;
    std::ifstream file_;
    std::uint64_t sent_ = 0;
    std::uint64_t length_ = 0;
};

}  // namespace

void converse(const HttpService& service, std::shared_ptr<Stream> stream, const std::string& ip) {
    if (!service.gate.enter(ip)) return;
    // Whoever holds the stream, a tunnel too, then holds its place at the gate.
    const auto admitted = std::make_shared<Admitted>(service.gate, ip, std::move(stream));
    std::make_shared<Conversation>(service,
                                   std::shared_ptr<Stream>(admitted, admitted->stream.get()), ip)
        ->read_request(WallClock::now() + service.limits.request_time);
}

}  // namespace tutti::sync
