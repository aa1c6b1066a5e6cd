#pragma once

#include <functional>

#include "sync/share/chunk.h"
#include "sync/throttle.h"

namespace tutti::sync::share {

/// The requests that we have accepted. The earliest deadline goes first, and alone while it moves
/// briskly: a chunk is of no use to anyone, nor can it be passed on, until it is whole.
class Uploads {
public:
    struct Upload {
        Member to = 0;
        Ask ask;
        WallTime due;
        ChunkPtr chunk;  // null while the host is reading it
        std::optional<WallTime> began;
        std::size_t sent = 0;
        std::uint64_t given_before = 0;  // to anyone, when it began
    };
    /// Whether the connection to a member would take a piece without queueing it.
    using HasRoom = std::function<bool(Member)>;

    explicit Uploads(std::optional<double> bits_per_s) : limit_(bits_per_s) {}

    void add(WallTime now, Member to, Ask ask, ChunkPtr chunk);
    /// Brings the deadline of those of this name forward.
    void hurry(const std::string& name, WallTime due);
    void cancel(Member to, AskId id);
    void forget(Member member);

    /// The few most pressing names that have no chunk yet. Reading more would only take memory.
    std::vector<std::string> unread() const;
    /// Returns the refusals that this leads to.
    std::vector<Letter> supply(const std::string& name, const Outcome& outcome);

    /// The next Head or Piece. An upload that it completes is given to `on_done`.
    std::optional<Letter> poll(WallTime now, const HasRoom& has_room,
                               const std::function<void(const Upload&)>& on_done);

    /// By deadline.
    const std::vector<Upload>& queue() const { return queue_; }
    std::uint64_t given_bytes() const { return given_; }

private:
    std::optional<Letter> advance(WallTime now, Upload& upload);
    bool fills_uplink(WallTime now, const Upload& upload) const;
    void gauge_uplink(WallTime now, const Upload& done);
    void sort();

    std::optional<double> limit_;
    Throttle throttle_;
    std::vector<Upload> queue_;
    std::uint64_t given_ = 0;
    double uplink_bytes_per_s_ = 125'000;  // the most that it has lately been seen to carry
};

}  // namespace tutti::sync::share
