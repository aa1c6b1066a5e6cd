#include "dash/media/demux.h"

#include <algorithm>
#include <cstring>

#include "base/error.h"
#include "dash/media/boxes.h"

namespace tutti::dash {
namespace {

/// An initialization segment and a media segment, read as the one file that they form.
class JoinedBytes final : public ByteSource {
public:
    JoinedBytes(ByteView head, ByteView tail) : head_(head), tail_(tail) {}

    std::optional<std::uint64_t> size() const noexcept override {
        return head_.size() + tail_.size();
    }

    ByteView read_at(std::uint64_t offset) override {
        if (offset < head_.size()) return head_.subspan(offset);
        return tail_.subspan(std::min(offset - head_.size(), tail_.size()));
    }

private:
    ByteView head_;
    ByteView tail_;
};

Demuxed read_all(ByteView initialization, ByteView media, Duration offset) {
    JoinedBytes bytes(initialization, media);
    Container container(bytes, offset);
    Demuxed result;
    while (auto sample = container.next())
        result.of(sample->kind).packets.push_back(std::move(sample->packet));
    describe_codecs(container, result);
    return result;
}

}  // namespace

Demuxed demux(ByteView initialization, ByteView media, Duration offset) {
    Demuxed result = read_all(initialization, media, offset);
    if (!result.video.codec && !result.audio.codec) throw Error("it holds no sound or picture");
    return result;
}

Demuxed demux_text(ByteView initialization, ByteView media, Duration offset) {
    const auto boxes = whole_boxes(initialization.empty() ? media : initialization);
    if (std::ranges::count(boxes, "moov", &Box::type) > 0)
        return read_all(initialization, media, offset);

    Demuxed result;
    result.text.packets.push_back(packet_of(media));
    return result;
}

void describe_codecs(const Container& container, Demuxed& media) {
    for (const Kind kind : {Kind::video, Kind::audio}) {
        if (!media.of(kind).packets.empty()) media.of(kind).codec = container.codec(kind);
    }
}

}  // namespace tutti::dash
