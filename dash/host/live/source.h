#pragma once

#include <deque>

#include "dash/host/live/demuxer.h"
#include "dash/pack/picture_converter.h"

namespace tutti::dash::host::live {

inline bool is_picture(const AVFrame& frame) {
    return frame.width > 0;
}

Duration length_of_sound(const AVFrame& sound);

/// The decoded pictures and sound of a source, in the order in which they come.
class Source {
public:
    enum class Take { picture, sound, both };

    /// Waits for the first picture, unless it takes only sound. With `both`, sound is optional.
    /// Throws Error, or Cancelled.
    Source(SourceName name, Take take, std::stop_token stop);

    const std::string& label() const { return demuxer_->label(); }
    bool is_device() const { return demuxer_->is_device(); }
    bool has_picture() const { return picture_.has_value(); }
    bool has_sound() const { return sound_.has_value(); }

    /// Of the first picture, once it is upright.
    const pack::PictureFormat& picture_format() const { return format_; }
    pack::Orientation orientation() const { return orientation_; }
    /// The first picture, in another format. Throws Error.
    Frame poster(const pack::PictureFormat& format) const;

    /// Null at the end. Every frame has a pts, in `film_time_base` and from the source's own
    /// origin. Throws Error, or Cancelled.
    Frame next(std::stop_token stop);

private:
    struct Track {
        AVStream* stream;
        pack::StreamDecoder decoder;
        std::int64_t last_stamp = AV_NOPTS_VALUE;
        std::int64_t expected = 0;  // the next frame's
    };

    std::optional<Track> find_track(AVMediaType type) const;
    void await_picture();
    void read();
    void accept(Track& track, Frame frame);

    std::stop_source cancel_;
    std::optional<Demuxer> demuxer_;
    std::optional<Track> picture_;
    std::optional<Track> sound_;
    pack::Orientation orientation_;
    pack::PictureFormat format_;
    Frame first_picture_;
    std::deque<Frame> ready_;
    bool ended_ = false;
};

}  // namespace tutti::dash::host::live
