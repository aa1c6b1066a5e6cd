#pragma once

#include <optional>

#include "dash/media/orientation.h"
#include "dash/pack/filter.h"
#include "dash/pack/picture.h"

namespace tutti::dash::pack {

using dash::Orientation;
using dash::orientation_of;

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
