#include "dash/plain_file.h"

#include <filesystem>

#include "dash/host/file/file_origin.h"
#include "dash/host/library.h"
#include "dash/pack/input.h"

namespace tutti::dash {
namespace {

Presentation packaged(const std::string& path, const std::string& url, std::stop_token stop) {
    // With one rung, all that the origin has to tell is which tracks it leaves out on opening.
    const auto left_out = std::make_shared<std::vector<std::string>>();
    const auto note = [left_out](const std::string& line) { left_out->push_back(line); };
    const auto library = std::make_shared<host::Library>();
    const Request request{{library->add(host::open_file(path, {.ladder = false}, note, stop))}};

    Presentation presentation{.supply = std::bind_front(&host::Library::get, library)};
    Fetcher fetcher({.hosted = presentation.supply});
    presentation.manifest = read_manifest(fetcher.get(request, stop), fetcher, stop);
    presentation.manifest.url = presentation.manifest.requested_url = url;
    presentation.manifest.unresolved = *left_out;
    return presentation;
}

/// The file itself as the one rung, if the player can read its format.
std::optional<Manifest> as_it_is(const std::string& path, const std::string& url) {
    const pack::Input input(path, pack::Input::Access::header);
    const AVFormatContext& format = input.format();
    const std::string_view name = format.iformat->name;
    if (!name.starts_with("mov,") && !name.starts_with("matroska,") && name != "mpegts")
        return std::nullopt;
    Representation rung{.id = "file", .bandwidth = format.bit_rate, .base_urls = {url}};
    rung.addressing.timescale = AV_TIME_BASE;
    rung.addressing.presentation_offset = std::max<std::int64_t>(0, format.start_time);
    AdaptationSet set{.id = "file", .kind = Kind::audio};
    bool has_sound = false;
    for (const AVStream* stream : input.streams()) {
        has_sound = has_sound || stream->codecpar->codec_type == AVMEDIA_TYPE_AUDIO;
        if (set.kind == Kind::video || !pack::is_moving_picture(*stream)) continue;
        set.kind = Kind::video;
        rung.width = stream->codecpar->width;
        rung.height = stream->codecpar->height;
    }
    if (set.kind != Kind::video && !has_sound) return std::nullopt;
    set.muxed = set.kind == Kind::video && has_sound;
    set.representations = {std::move(rung)};
    const MediaTime end = format.duration > 0 ? MediaTime{format.duration * 1us} : forever;
    return Manifest{.url = url,
                    .requested_url = url,
                    .periods = {{.end = end, .local = true, .sets = {std::move(set)}}}};
}

}  // namespace

std::optional<Presentation> open_plain_file(const std::string& url, std::stop_token stop) {
    if (!is_file(url)) return std::nullopt;
    const std::string path = path_of_file_url(url);
    // What is not there may as well be meant as a manifest, and fetching that will say why not.
    if (std::error_code ignored;
        !std::filesystem::is_regular_file(path, ignored) || !host::is_media_file(path))
        return std::nullopt;

    try {
        return packaged(path, url, std::move(stop));
    } catch (const Error& error) {
        auto manifest = as_it_is(path, url);
        if (!manifest) throw;
        // Encryption is no fault, but only the player has the keys.
        if (dynamic_cast<const pack::EncryptedInput*>(&error) == nullptr)
            manifest->unresolved = {fmt::format("{}; playing what can be played", error.what())};
        return Presentation{std::move(*manifest)};
    }
}

}  // namespace tutti::dash
