#include "dash/plain_file.h"

#include "dash/net/local_file.h"
#include "dash/net/remote_file.h"

namespace tutti::dash {
namespace {

bool looks_like_media(std::string_view head) {
    return head.starts_with("RIFF") || head.starts_with("FLV") ||
           head.starts_with("\x1A\x45\xDF\xA3") || head.starts_with("\x30\x26\xB2\x75") ||
           head.substr(0, 8).ends_with("ftyp");
}

Manifest manifest_of(Container& container, const std::string& url, std::uint64_t bytes) {
    const auto [start, length] = container.span();
    Representation rung{.id = "file", .base_urls = {url}};
    rung.bandwidth = std::llround(8 * static_cast<double>(bytes) / to_seconds(length.value_or(1h)));
    rung.addressing.timescale = 1'000'000;
    rung.addressing.presentation_offset = start / 1us;
    AdaptationSet set{.id = "file", .kind = container.has(Kind::video) ? Kind::video : Kind::audio};
    if (set.kind == Kind::video) {
        const auto codec = container.codec(Kind::video);
        rung.width = codec->width;
        rung.height = codec->height;
        if (codec->sample_aspect_ratio.num > 0)
            rung.pixel_aspect = av_q2d(codec->sample_aspect_ratio);
        set.muxed = container.has(Kind::audio);
    }
    set.representations = {std::move(rung)};
    return {.url = url,
            .requested_url = url,
            .periods = {{.end = length ? MediaTime{*length} : forever,
                         .local = true,
                         .sets = {std::move(set)}}}};
}

}  // namespace

std::optional<Manifest> manifest_of_plain_file(const std::string& url) {
    constexpr std::uint64_t block_size = 1 << 18;
    if (!is_file(url) || url.ends_with(".mpd")) return std::nullopt;
    RemoteFile file(
        [&url](ByteRange range) {
            return read_local_file({{url, range}, block_size});
        },
        block_size);
    std::optional<Container> container;
    try {
        container.emplace(file, 0s);
    } catch (const FetchError&) {
        return std::nullopt;  // fetching it as a manifest will say why
    } catch (const Error&) {
        if (!looks_like_media(as_text(file.read_at(0)))) return std::nullopt;
        throw Error(
            "cannot play {}: it is damaged, or not MP4, Matroska, WebM or TS; \"tutti pack\" "
            "converts other formats",
            display_name(url));
    }
    if (!container->has(Kind::video) && !container->has(Kind::audio))
        throw Error("cannot play {}: it has no sound or picture", display_name(url));
    return manifest_of(*container, url, file.size().value_or(0));
}

}  // namespace tutti::dash
