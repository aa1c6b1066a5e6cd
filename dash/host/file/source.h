#pragma once

#include <mutex>

#include "dash/pack/input.h"
#include "dash/pack/survey.h"

namespace tutti::dash::host {

/// Before and after every time in a film, and still safe to calculate with.
inline constexpr Duration before_all = -24h * 365;
inline constexpr Duration after_all = 24h * 365;

/// From its start, and up to but without its end.
struct Span {
    Duration start{};
    Duration end{};
};

inline Duration time_of(const AVPacket& packet) {
    return Duration{packet.pts};
}

inline bool is_key(const AVPacket& packet) {
    return (packet.flags & AV_PKT_FLAG_KEY) != 0;
}

/// The packets of a media file from any place on, timed from the start of the film. Readers take
/// turns at one demuxer, as each would hold the whole index of a long MP4. Methods that read are
/// thread-safe, and throw Error, or Cancelled.
class Source {
public:
    /// May take the packet. Returns whether it wants more.
    using Visitor = std::function<bool(Packet&)>;

    Source(std::filesystem::path path, std::stop_token stop);

    const std::optional<pack::Survey::Video>& video() const { return survey_.video; }
    /// The stream by which places are found: the picture, or else the first sound.
    int lead() const { return lead_; }
    /// The file's own time at which the film begins.
    Duration origin() const { return survey_.origin; }
    [[noreturn]] void fail(std::string_view cause) const { input_->fail(cause); }

    /// Passes on the packets of all streams in the file's order, from some way before `time`.
    void visit(Duration time, const Visitor& visitor, std::stop_token stop);
    /// A stream's packets from the first that is shown in the span to the last before one is shown
    /// after it. Adjoining spans thus share no packet and miss none.
    std::vector<Packet> packets(int stream, Span span, std::stop_token stop);
    /// The time of the picture's last key frame up to `time`; `before_all` if there is none.
    Duration key_before(Duration time, std::stop_token stop);

    /// Of one of the decoded pictures.
    AVRational pixel_shape(const AVFrame& picture) const;

    /// What `look` makes of a stream's description, which reading may change.
    auto inspect(int stream, auto look) {
        const std::scoped_lock lock(mutex_);
        return look(*input_->streams()[static_cast<std::size_t>(stream)]);
    }

    // These two are for opening the film, while no other thread reads.
    pack::Input& input() { return *input_; }
    /// Visits every packet, and throws Error if the file ends before it says it does.
    void scan(const Visitor& visitor, std::stop_token stop);

private:
    Packet seek(Duration time, std::stop_token stop);
    Packet next(pack::Input& input, std::stop_token stop);

    std::filesystem::path path_;
    std::mutex mutex_;
    std::optional<pack::Input> input_;        // guarded by mutex_
    std::map<int, std::int64_t> last_times_;  // by stream; guarded by mutex_
    pack::Survey survey_;
    int lead_ = 0;
    AVRational stated_shape_;  // of the pixels, by the container
};

/// Gathers packets, within the size that a segment may have.
class PacketList {
public:
    /// Throws Error.
    void add(Packet packet);
    bool empty() const { return packets_.empty(); }
    std::vector<Packet> take() { return std::move(packets_); }

private:
    std::vector<Packet> packets_;
    std::size_t bytes_ = 0;
};

}  // namespace tutti::dash::host
