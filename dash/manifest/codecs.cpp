#include "dash/manifest/codecs.h"

#include <algorithm>

#include "base/text.h"
#include "dash/media/ffmpeg.h"

namespace tutti::dash {
namespace {

struct Family {
    std::string_view names;
    Kind kind;
    const char* ffmpeg_name;  // null if we read it ourselves
};

constexpr std::array<Family, 23> families{{
    {"avc1 avc2 avc3 avc4 dva1 dvav", Kind::video, "h264"},
    {"hvc1 hev1 dvh1 dvhe", Kind::video, "hevc"},
    {"vvc1 vvi1", Kind::video, "vvc"},
    {"evc1", Kind::video, "evc"},
    {"svc1 svc2 mvc1 mvc2 lhv1 lhe1 hvc2 hev2", Kind::video, "enhancement layer"},
    {"vp8 vp08", Kind::video, "vp8"},
    {"vp9 vp09", Kind::video, "vp9"},
    {"av01 av1", Kind::video, "av1"},
    {"mp4v", Kind::video, "mpeg4"},
    {"mp2v", Kind::video, "mpeg2video"},
    {"mp4a aac", Kind::audio, "aac"},
    {"mp3", Kind::audio, "mp3"},
    {"ac-3", Kind::audio, "ac3"},
    {"ec-3", Kind::audio, "eac3"},
    {"ac-4", Kind::audio, "ac4"},
    {"mha1 mha2 mhm1 mhm2", Kind::audio, "mpegh_3d_audio"},
    {"dtsc dtse dtsh dtsl", Kind::audio, "dts"},
    {"dtsx dtsy iamf", Kind::audio, "immersive sound"},
    {"mlpa", Kind::audio, "truehd"},
    {"opus", Kind::audio, "opus"},
    {"vorbis", Kind::audio, "vorbis"},
    {"flac alac", Kind::audio, "flac"},
    {"stpp wvtt ttml vtt im1t im1i", Kind::text, nullptr},
}};

const Family* family_of(std::string_view codec) {
    const std::string name = lowercase(trimmed(codec.substr(0, codec.find('.'))));
    const auto* found = std::ranges::find_if(families, [&name](const Family& family) {
        return std::ranges::count(split(family.names, ' '), name) > 0;
    });
    return found != families.end() ? found : nullptr;
}

}  // namespace

Kind kind_of_codec(std::string_view codec) {
    const Family* family = family_of(codec);
    return family != nullptr ? family->kind : Kind::other;
}

bool may_decode(std::string_view codecs, Kind kind) {
    bool known = false;
    for (const std::string_view codec : split(codecs, ',')) {
        const Family* family = family_of(codec);
        if (family == nullptr || family->kind != kind) continue;
        known = true;
        // IMSC's image profile has pictures where the text would be.
        if (family->ffmpeg_name == nullptr) return codec.find("im1i") == std::string_view::npos;
        const AVCodecDescriptor* descriptor = avcodec_descriptor_get_by_name(family->ffmpeg_name);
        if (descriptor != nullptr && avcodec_find_decoder(descriptor->id) != nullptr) return true;
    }
    return !known;
}

Layering layering_of(const Representation& layer) {
    const std::string codecs = lowercase(trimmed(layer.codecs));
    if (codecs.starts_with("vp9") || codecs.starts_with("vp09")) return Layering::vp9;
    const bool is_svc = codecs.find("svc") != std::string::npos ||
                        layer.mime_type.ends_with("svc") || layer.mime_type.ends_with("264");
    return is_svc ? Layering::svc : Layering::other;
}

}  // namespace tutti::dash
