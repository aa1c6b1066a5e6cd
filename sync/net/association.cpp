#include "sync/net/association.h"

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <deque>
#include <map>
#include <mutex>
#include <utility>

#include <usrsctp.h>

#include "base/error.h"
#include "base/time.h"

namespace tutti::sync {
namespace {

constexpr std::uint16_t port = 5000;
constexpr std::uint32_t common_header_bytes = 12;
/// Enough for 40 Mbit/s at a round trip of 50 ms, and a bound on the queue at a slow uplink.
constexpr std::uint32_t largest_window = 256 << 10;
/// Four attempts. SCTP would go on for minutes, while others wait for what was promised here.
constexpr Duration longest_silence = 2500ms;
/// The other end has stopped reading.
constexpr std::size_t most_queued_bytes = 4 << 20;

/// usrsctp is one stack for the whole process. It has no thread of its own here, so it calls back
/// only while we call it, under `mutex`.
class Stack {
public:
    static Stack& instance() {
        static Stack stack;
        return stack;
    }

    /// usrsctp knows a link by an address that it never looks behind, and may still send to one
    /// that was closed. So no address is used twice.
    void* add_link(std::vector<Bytes>& outbox) {
        void* address = reinterpret_cast<void*>(++last_link_);  // NOLINT(performance-no-int-to-ptr)
        outboxes_[address] = &outbox;
        usrsctp_register_address(address);
        return address;
    }
    void remove_link(void* address) {
        usrsctp_deregister_address(address);
        outboxes_.erase(address);
    }

    void run_timers() {
        const auto elapsed =
            std::chrono::floor<std::chrono::milliseconds>(WallClock::now() - timed_);
        timed_ += elapsed;
        if (elapsed > 0s) usrsctp_handle_timers(static_cast<std::uint32_t>(elapsed.count()));
    }

    std::mutex mutex;

private:
    Stack() {
        usrsctp_init_nothreads(0, output, nullptr);
        usrsctp_enable_crc32c_offload();  // the packets are authenticated anyway
        usrsctp_sysctl_set_sctp_ecn_enable(0);
        usrsctp_sysctl_set_sctp_asconf_enable(0);
        usrsctp_sysctl_set_sctp_auth_enable(0);
        usrsctp_sysctl_set_sctp_initial_cwnd(10);
        usrsctp_sysctl_set_sctp_max_burst_default(32);
    }

    static int output(void* address, void* packet, std::size_t size, std::uint8_t, std::uint8_t) {
        const auto& outboxes = instance().outboxes_;
        const auto* bytes = static_cast<const std::uint8_t*>(packet);
        if (const auto outbox = outboxes.find(address); outbox != outboxes.end())
            outbox->second->emplace_back(bytes, bytes + size);
        return 0;
    }

    std::uintptr_t last_link_ = 0;
    std::map<void*, std::vector<Bytes>*> outboxes_;
    WallTime timed_ = WallClock::now();
};

std::unique_lock<std::mutex> lock_stack() {
    return std::unique_lock(Stack::instance().mutex);
}

}  // namespace

/// Every method needs the stack's lock.
class Association::Socket {
public:
    Socket()
        : socket_(
              usrsctp_socket(AF_CONN, SOCK_STREAM, IPPROTO_SCTP, nullptr, nullptr, 0, nullptr)) {
        if (socket_ == nullptr) throw Error("cannot open an SCTP socket: {}", std::strerror(errno));
        link_ = Stack::instance().add_link(outbox);
        usrsctp_set_non_blocking(socket_, 1);
        set(SOL_SOCKET, SO_LINGER, linger{1, 0});
        set(SOL_SOCKET, SO_RCVBUF, int{2 * largest_window});
        set(IPPROTO_SCTP, SCTP_NODELAY, 1);
        set(IPPROTO_SCTP, SCTP_EVENT, sctp_event{SCTP_ALL_ASSOC, SCTP_ASSOC_CHANGE, 1});
        set(IPPROTO_SCTP, SCTP_INITMSG, sctp_initmsg{1, 1, UINT16_MAX, 1000});
        set(IPPROTO_SCTP, SCTP_RTOINFO, sctp_rtoinfo{0, 300, 2000, 300});
        set(IPPROTO_SCTP, SCTP_DELAYED_SACK, sctp_sack_info{0, 20, 2});

        sockaddr_conn address{
            .sconn_family = AF_CONN, .sconn_port = htons(port), .sconn_addr = link_};
        usrsctp_bind(socket_, reinterpret_cast<sockaddr*>(&address), sizeof address);
        usrsctp_connect(socket_, reinterpret_cast<sockaddr*>(&address), sizeof address);
        // The overlay has heartbeats of its own.
        sctp_paddrparams path{.spp_pathmtu = max_packet_bytes - common_header_bytes,
                              .spp_flags = SPP_PMTUD_DISABLE | SPP_HB_DISABLE};
        std::memcpy(&path.spp_address, &address, sizeof address);
        set(IPPROTO_SCTP, SCTP_PEER_ADDR_PARAMS, path);
    }
    Socket(const Socket&) = delete;
    Socket& operator=(const Socket&) = delete;

    ~Socket() {
        usrsctp_close(socket_);
        Stack::instance().remove_link(link_);
    }

    void input(ByteView packet) {
        unanswered_since_.reset();
        usrsctp_conninput(link_, packet.data(), packet.size(), 0);
    }

    bool has_data_in_flight() const { return !queue.empty() || status().sstat_unackdata > 0; }

    void watch(WallTime now) {
        if (state != State::open || !has_data_in_flight()) return;
        unanswered_since_ = unanswered_since_.value_or(now);
        if (now - *unanswered_since_ > longest_silence) state = State::closed;
    }

    /// The socket gets little more than its window, so that what is sent next need not wait behind
    /// what could have been held back.
    void flush() {
        if (queue.empty() || state != State::open) return;
        const std::uint32_t window = std::min(status().sstat_primary.spinfo_cwnd, largest_window);
        set(SOL_SOCKET, SO_SNDBUF, static_cast<int>(window + 2 * max_message_bytes));
        for (; !queue.empty(); queue.pop_front()) {
            const Bytes& message = queue.front();
            if (usrsctp_sendv(socket_, message.data(), message.size(), nullptr, 0, nullptr, 0,
                              SCTP_SENDV_NOINFO, 0) < 0) {
                if (errno != EWOULDBLOCK) state = State::closed;
                return;
            }
            queued_bytes -= message.size();
        }
    }

    std::optional<Bytes> receive() {
        while (state != State::closed) {
            sctp_rcvinfo info{};
            socklen_t info_size = sizeof info;
            unsigned info_type = 0;
            int flags = 0;
            const ssize_t size = usrsctp_recvv(socket_, inbox_.data(), inbox_.size(), nullptr,
                                               nullptr, &info, &info_size, &info_type, &flags);
            if (size < 0 && (errno == EWOULDBLOCK || errno == ENOTCONN)) break;
            if (size <= 0 || (flags & MSG_EOR) == 0) {
                state = State::closed;  // or the message is larger than any of ours
            } else if ((flags & MSG_NOTIFICATION) == 0) {
                return Bytes(inbox_.begin(), inbox_.begin() + size);
            } else {
                sctp_assoc_change change{};
                std::memcpy(&change, inbox_.data(), sizeof change);
                if (change.sac_type == SCTP_ASSOC_CHANGE) note_change(change.sac_state);
            }
        }
        return std::nullopt;
    }

    sctp_status status() const {
        sctp_status result{};
        socklen_t size = sizeof result;
        usrsctp_getsockopt(socket_, IPPROTO_SCTP, SCTP_STATUS, &result, &size);
        return result;
    }

    State state = State::connecting;
    int openings = 0;
    std::deque<Bytes> queue;
    std::size_t queued_bytes = 0;
    std::vector<Bytes> outbox;

private:
    /// Closing on a restart would restart the other end in turn, and so on without end.
    void note_change(std::uint16_t change) {
        state = change == SCTP_COMM_UP || change == SCTP_RESTART ? State::open : State::closed;
        if (state == State::open) ++openings;
        if (change != SCTP_RESTART) return;
        queue.clear();
        queued_bytes = 0;
    }

    template <typename Value>
    void set(int level, int option, const Value& value) {
        usrsctp_setsockopt(socket_, level, option, &value, sizeof value);
    }

    struct socket* socket_;
    void* link_ = nullptr;
    std::optional<WallTime> unanswered_since_;
    Bytes inbox_ = Bytes(max_message_bytes);
};

Association::Association() {
    const auto lock = lock_stack();
    socket_ = std::make_unique<Socket>();
}

Association::~Association() {
    const auto lock = lock_stack();
    socket_.reset();
}

void Association::tick() {
    const auto lock = lock_stack();
    Stack::instance().run_timers();
}

void Association::close_if_silent(WallTime now) {
    const auto lock = lock_stack();
    socket_->watch(now);
}

void Association::handle_packet(ByteView packet) {
    const auto lock = lock_stack();
    socket_->input(packet);
    socket_->flush();
}

void Association::send(Bytes message) {
    const auto lock = lock_stack();
    socket_->queued_bytes += message.size();
    socket_->queue.push_back(std::move(message));
    if (socket_->queued_bytes > most_queued_bytes) socket_->state = State::closed;
    socket_->flush();
}

std::optional<Bytes> Association::poll_message() {
    const auto lock = lock_stack();
    return socket_->receive();
}

std::vector<Bytes> Association::poll_packets() {
    const auto lock = lock_stack();
    return std::exchange(socket_->outbox, {});
}

Association::State Association::state() const {
    return socket_->state;
}

int Association::openings() const {
    return socket_->openings;
}

bool Association::has_room() const {
    return socket_->queue.empty();
}

bool Association::has_data_in_flight() const {
    const auto lock = lock_stack();
    return socket_->has_data_in_flight();
}

}  // namespace tutti::sync
