#pragma once

#include <optional>

#include "dash/pack/filter.h"
#include "dash/pack/picture.h"

namespace tutti::dash::pack {

/// How a stored picture is set upright: first transposed, then mirrored.
struct Orientation {
    bool transpose = false;
    bool mirror_x = false;
    bool mirror_y = false;
};

/// From a display matrix (ISO/IEC 14496-12, 6.2.2), to the nearest quarter turn.
Orientation orientation_of(const std::array<std::int32_t, 9>& matrix);

/// What a decoded picture is once it has been converted at its own size.
PictureFormat upright_format(const AVFrame& picture, Orientation orientation, AVRational rate);

/// Brings decoded pictures of any kind into one format: deinterlaces, turns and scales them. If
/// they change their proportions on the way, as broadcasts do, they get black bars.
class PictureConverter {
public:
    PictureConverter(Orientation orientation, const PictureFormat& target)
        : orientation_(orientation), target_(target) {}

    /// Times are in `film_time_base`. Null ends the stream. Throws Error.
    void convert(Frame picture, const FrameSink& sink);

private:
    std::string chain_for(const AVFrame& picture) const;

    Orientation orientation_;
    PictureFormat target_;
    std::optional<Filter> filter_;
    std::array<int, 5> filtered_kind_{};  // what `filter_` was made for
    std::int64_t next_time_ = 0;
};

}  // namespace tutti::dash::pack
