#include "sync/server/tunnel_ends.h"

#include "sync/server/framing.h"

namespace tutti::sync {

class TunnelEnds::End : public std::enable_shared_from_this<End> {
public:
    End(TunnelEnds& all, std::shared_ptr<Stream> stream, Link link, Bytes received)
        : all_(all),
          stream_(std::move(stream)),
          link_(std::move(link)),
          received_(std::move(received)) {
        all_.ends_[link_.tunnel] = this;
        ++all_.metrics_.tunnels;
    }

    ~End() {
        all_.ends_.erase(link_.tunnel);
        --all_.metrics_.tunnels;
    }

    void read() {
        take_frames(received_, [this](ByteView packet) {
            last_packet_ = WallClock::now();
            all_.on_packet_(link_, packet);
        });
        stream_->read(last_packet_ + all_.idle_time_, [self = shared_from_this()](ByteView more) {
            self->received_.insert(self->received_.end(), more.begin(), more.end());
            self->read();
        });
    }

    void send(ByteView packet) {
        if (!enqueue_frame(queue_, packet)) ++all_.metrics_.relay_limited;
        if (!writing_) write();
    }

private:
    void write() {
        writing_ = !queue_.empty();
        if (!writing_) return;
        stream_->write(std::exchange(queue_, {}), WallClock::now() + all_.idle_time_,
                       [self = shared_from_this()] { self->write(); });
    }

    TunnelEnds& all_;
    std::shared_ptr<Stream> stream_;
    Link link_;
    Bytes received_;
    WallTime last_packet_ = WallClock::now();
    Bytes queue_;
    bool writing_ = false;
};

void TunnelEnds::open(std::shared_ptr<Stream> stream, const std::string& client_ip,
                      Bytes received) {
    const Link link{.remote = {client_ip}, .tunnel = ++last_id_};
    std::make_shared<End>(*this, std::move(stream), link, std::move(received))->read();
}

void TunnelEnds::send(TunnelId tunnel, ByteView packet) {
    if (const auto end = ends_.find(tunnel); end != ends_.end()) end->second->send(packet);
}

}  // namespace tutti::sync
