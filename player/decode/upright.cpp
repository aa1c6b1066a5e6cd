#include "player/decode/upright.h"

#include <algorithm>
#include <utility>

#include "dash/media/orientation.h"

namespace tutti::player {
namespace {

void turn_plane(const AVFrame& from, AVFrame& to, int plane, dash::Orientation orientation) {
    const int halved = plane > 0 ? 1 : 0;
    const std::ptrdiff_t width = (to.width + halved) >> halved;
    const std::ptrdiff_t height = (to.height + halved) >> halved;

    // Where the new top left corner is in `from`, and what a step right and a step down are there.
    const std::uint8_t* corner = from.data[plane];
    std::ptrdiff_t right = 1;
    std::ptrdiff_t down = from.linesize[plane];
    if (orientation.transpose) std::swap(right, down);
    if (orientation.mirror_x) corner += (width - 1) * std::exchange(right, -right);
    if (orientation.mirror_y) corner += (height - 1) * std::exchange(down, -down);

    // In strips, so that the rows which a transposition reads across stay in the cache.
    constexpr std::ptrdiff_t strip = 64;
    for (std::ptrdiff_t left = 0; left < width; left += strip) {
        const std::ptrdiff_t end = std::min(width, left + strip);
        for (std::ptrdiff_t y = 0; y < height; ++y) {
            std::uint8_t* row = to.data[plane] + y * to.linesize[plane];
            for (std::ptrdiff_t x = left; x < end; ++x) row[x] = corner[y * down + x * right];
        }
    }
}

}  // namespace

dash::Frame upright(dash::Frame picture) {
    const auto* matrix = av_frame_get_side_data(picture.get(), AV_FRAME_DATA_DISPLAYMATRIX);
    const auto orientation =
        matrix != nullptr ? dash::orientation_of({matrix->data, matrix->size}) : std::nullopt;
    if (!orientation || *orientation == dash::Orientation{}) return picture;

    dash::Frame turned(av_frame_alloc());
    av_frame_copy_props(turned.get(), picture.get());
    av_frame_remove_side_data(turned.get(), AV_FRAME_DATA_DISPLAYMATRIX);
    turned->format = picture->format;
    turned->width = picture->width;
    turned->height = picture->height;
    if (orientation->transpose) {
        std::swap(turned->width, turned->height);
        if (AVRational& shape = turned->sample_aspect_ratio; shape.num > 0) shape = av_inv_q(shape);
    }
    if (av_frame_get_buffer(turned.get(), 0) < 0) throw std::bad_alloc();
    for (const int plane : {0, 1, 2}) turn_plane(*picture, *turned, plane, *orientation);
    return turned;
}

}  // namespace tutti::player
