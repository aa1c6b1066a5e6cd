#include "app/viewer/thumbnail_sheet.h"

#include <algorithm>

#include "base/error.h"
#include "player/decode/scaler.h"

namespace tutti::app {
namespace {

constexpr std::int64_t most_pixels_decoded = 32 << 20;
constexpr double most_pixels_kept = 4 << 20;
constexpr double longest_tile_side = 480;
constexpr int bytes_per_pixel = 4;

/// By the content, since the type that a manifest states is not always true.
dash::Frame decode_image(ByteView image) {
    const bool is_png = as_text(image).starts_with("\x89PNG");
    const AVCodec* codec = avcodec_find_decoder(is_png ? AV_CODEC_ID_PNG : AV_CODEC_ID_MJPEG);
    const dash::CodecContext context(avcodec_alloc_context3(codec));
    dash::Frame frame(av_frame_alloc());
    if (!context || !frame) throw std::bad_alloc();
    context->max_pixels = most_pixels_decoded;

    int status = avcodec_open2(context.get(), codec, nullptr);
    if (status >= 0) status = avcodec_send_packet(context.get(), dash::packet_of(image).get());
    if (status >= 0) status = avcodec_receive_frame(context.get(), frame.get());
    if (status < 0) throw Error("cannot decode thumbnails: {}", dash::ffmpeg_message(status));
    return frame;
}

Thumbnail cut(const AVFrame& sheet, std::ptrdiff_t left, std::ptrdiff_t top, int width,
              int height) {
    const std::ptrdiff_t row_bytes = std::ptrdiff_t{width} * bytes_per_pixel;
    Thumbnail tile{width, height, Bytes(static_cast<std::size_t>(row_bytes * height))};
    for (std::ptrdiff_t row = 0; row < height; ++row) {
        std::copy_n(sheet.data[0] + (top + row) * sheet.linesize[0] + left * bytes_per_pixel,
                    row_bytes, tile.rgba.data() + row * row_bytes);
    }
    return tile;
}

}  // namespace

ThumbnailSheet cut_sheet(ByteView image, int columns, int rows) {
    const dash::Frame whole = decode_image(image);
    const double full_width = static_cast<double>(whole->width) / columns;
    const double full_height = static_cast<double>(whole->height) / rows;
    const double scale = std::min({1.0, longest_tile_side / std::max(full_width, full_height),
                                   std::sqrt(most_pixels_kept / whole->width / whole->height)});
    const auto width = static_cast<int>(std::lround(full_width * scale));
    const auto height = static_cast<int>(std::lround(full_height * scale));
    if (width == 0 || height == 0)
        throw Error("an image of thumbnails is too small for {}x{} tiles", columns, rows);

    const dash::Frame sheet =
        player::Scaler().convert(*whole, width * columns, height * rows, AV_PIX_FMT_RGBA);
    ThumbnailSheet tiles;
    for (int top = 0; top < sheet->height; top += height) {
        for (int left = 0; left < sheet->width; left += width)
            tiles.push_back(
                std::make_shared<const Thumbnail>(cut(*sheet, left, top, width, height)));
    }
    return tiles;
}

}  // namespace tutti::app
