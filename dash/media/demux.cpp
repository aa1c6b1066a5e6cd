#include "dash/media/demux.h"

#include <algorithm>
#include <cstring>

#include "base/error.h"
#include "dash/media/container.h"

namespace tutti::dash {
namespace {

/// An initialization segment and a media segment, read as the one file that they form.
class JoinedBytes final : public ByteSource {
public:
    JoinedBytes(ByteView head, ByteView tail) : head_(head), tail_(tail) {}

    std::uint64_t size() override { return head_.size() + tail_.size(); }

    ByteView read_at(std::uint64_t offset) override {
        if (offset < head_.size()) return head_.subspan(offset);
        return tail_.subspan(std::min(offset - head_.size(), tail_.size()));
    }

private:
    ByteView head_;
    ByteView tail_;
};

}  // namespace

Demuxed demux(ByteView initialization, ByteView media, Duration offset) {
    JoinedBytes bytes(initialization, media);
    Container container(bytes, offset);
    Demuxed result;
    while (auto sample = container.next()) {
        (sample->kind == Kind::video ? result.video : result.audio)
            .packets.push_back(std::move(sample->packet));
    }
    if (!result.video.packets.empty()) result.video.codec = container.codec(Kind::video);
    if (!result.audio.packets.empty()) result.audio.codec = container.codec(Kind::audio);
    if (!result.video.codec && !result.audio.codec) throw Error("it holds no sound or picture");
    return result;
}

}  // namespace tutti::dash
