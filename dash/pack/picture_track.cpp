#include "dash/pack/picture_track.h"

#include <fmt/core.h>

#include "dash/pack/ladder.h"

namespace tutti::dash::pack {

PictureTrack::PictureTrack(Destination& destination, const PictureFormat& source,
                           Orientation orientation, Coding coding)
    : coding_(coding),
      rungs_(coding == Coding::layers ? plan_layers(source) : plan_ladder(source)),
      converter_(orientation, rungs_.back()),
      timeline_(source.rate, [this](const Picture& picture) { encode(&picture); }),
      encoder_(coding == Coding::layers ? vp9_layers(rungs_) : h264_ladder(rungs_)) {
    for (std::size_t rung = 0; rung < rungs_.size(); ++rung) {
        writers_.emplace_back(destination, fmt::format("video-{}", rung),
                              *encoder_->parameters(rung), picture_time_base.den);
    }
}

void PictureTrack::add(Frame picture) {
    converter_.convert(std::move(picture),
                       [this](Frame upright) { timeline_.add(std::move(upright)); });
}

Track PictureTrack::finish(Duration end) {
    timeline_.finish(end);
    encode(nullptr);
    Track track{.kind = Kind::video, .layered = coding_ == Coding::layers};
    for (std::size_t rung = 0; rung < rungs_.size(); ++rung)
        track.renditions.emplace_back(writers_[rung].finish(end)).picture = rungs_[rung];
    return track;
}

void PictureTrack::encode(const Picture* picture) {
    encoder_->encode(picture, [this](std::size_t rung, Packet packet) {
        writers_[rung].add(std::move(packet));
    });
}

}  // namespace tutti::dash::pack
