#include "dash/media/file_reader.h"

#include "base/error.h"

namespace tutti::dash {
namespace {

constexpr Duration least_length = 2s;
/// Rungs round their common key frames differently.
constexpr Duration rounding = 1ms;

}  // namespace

FileReader::FileReader(ByteSource& source, Kind lead, Duration offset)
    : container_(source, offset), lead_(lead), beginning_(offset) {
    if (!container_.has(lead)) throw Error("it holds no {}", noun(lead));
}

FileReader::Cut FileReader::read(MediaTime time) {
    // At the very start, seeking would only cost the download of the cues.
    if (position_ ? abs(time - *position_) > rounding : time > beginning_ + least_length)
        seek(time);
    Cut cut{.start = MediaTime::min(), .end = forever};
    std::size_t bytes = 0;
    for (auto sample = next_ ? std::exchange(next_, {}) : container_.next(); sample;
         sample = container_.next()) {
        if (is_cut_point(*sample)) {
            const MediaTime at = film_time(sample->packet->pts);
            if (at <= time + rounding) {
                cut.start = at;
                if (lead_ == Kind::video) cut.media.video.packets.clear();
            } else if (at + rounding >= time + least_length) {
                cut.end = at;
                next_ = std::move(sample);
                break;
            }
        }
        bytes += static_cast<std::size_t>(sample->packet->size);
        if (bytes > max_segment_bytes)
            throw Error("its key frames are more than the limit of {} MiB apart",
                        max_segment_bytes >> 20);
        cut.media.of(sample->kind).packets.push_back(std::move(sample->packet));
    }
    position_ = cut.end == forever ? MediaTime{-1h} : cut.end;
    describe_codecs(container_, cut.media);
    return cut;
}

bool FileReader::is_cut_point(const Container::Sample& sample) const {
    return sample.kind == lead_ && (sample.packet->flags & AV_PKT_FLAG_KEY) != 0 &&
           sample.packet->pts != AV_NOPTS_VALUE;
}

/// Without an index a seek lands anywhere, so it backs off until the next key frame is early
/// enough.
void FileReader::seek(MediaTime time) {
    for (const Duration back : {0s, 2s, 10s, 60s}) {
        const MediaTime target = std::max(beginning_, time + rounding - back);
        container_.seek(lead_, target);
        do {
            next_ = container_.next();
        } while (next_ && !is_cut_point(*next_));
        if (target == beginning_ || (next_ && film_time(next_->packet->pts) <= time + rounding))
            return;
    }
}

}  // namespace tutti::dash
