#include "dash/manifest/parser.h"

#include <algorithm>
#include <array>

#include "base/error.h"
#include "base/text.h"
#include "base/xml.h"
#include "dash/manifest/addressing_parser.h"
#include "dash/manifest/attributes.h"

namespace tutti::dash {
namespace {

/// Alternatives multiply from level to level, and a handful is all that fail-over can use.
constexpr std::size_t max_base_urls = 16;
constexpr std::int64_t max_picture_side = 65536;

std::vector<std::string> parse_base_urls(xml::Element element,
                                         const std::vector<std::string>& inherited) {
    std::vector<std::string> urls;
    for (const xml::Element base : element.children("BaseURL")) {
        for (const std::string& parent : inherited) {
            if (urls.size() == max_base_urls) return urls;
            std::string url = resolve(parent, base.text());
            if (std::ranges::find(urls, url) == urls.end()) urls.push_back(std::move(url));
        }
    }
    return urls.empty() ? inherited : urls;
}

/// Applies what one level of the manifest says to all the representations below it.
Representation refine(xml::Element element, Representation inherited) {
    const auto side = [element](std::string_view name, int otherwise) {
        return static_cast<int>(
            std::min(integer_attribute(element, name).value_or(otherwise), max_picture_side));
    };
    inherited.width = side("width", inherited.width);
    inherited.height = side("height", inherited.height);
    if (const auto type = element.attribute("mimeType"))
        inherited.mime_type = lowercase(trimmed(*type));
    if (auto codecs = element.attribute("codecs")) inherited.codecs = std::move(*codecs);
    inherited.base_urls = parse_base_urls(element, inherited.base_urls);
    inherited.addressing = parse_addressing(element, std::move(inherited.addressing));
    return inherited;
}

Kind kind_of_codec(std::string_view codec) {
    using Names = std::initializer_list<std::string_view>;
    const std::string name = lowercase(trimmed(codec.substr(0, codec.find('.'))));
    const auto among = [&name](Names names) {
        return std::ranges::find(names, name) != names.end();
    };
    if (among({"mp4a", "ac-3", "ec-3", "ac-4", "opus", "vorbis", "flac", "alac", "mp3", "dtsc",
               "dtse", "dtsh", "dtsl", "mlpa"}))
        return Kind::audio;
    if (among({"stpp", "wvtt", "ttml", "vtt"})) return Kind::text;
    return name.empty() ? Kind::other : Kind::video;
}

void classify(xml::Element element, AdaptationSet& set) {
    const Representation& sample = set.representations.front();
    bool has_sound = false;
    bool has_picture = false;
    bool has_text = sample.mime_type == "application/ttml+xml";
    for (const std::string_view codec : split(sample.codecs, ',')) {
        has_sound |= kind_of_codec(codec) == Kind::audio;
        has_picture |= kind_of_codec(codec) == Kind::video;
        has_text |= kind_of_codec(codec) == Kind::text;
    }
    for (const xml::Element component : element.children("ContentComponent")) {
        has_sound |= component.attribute("contentType") == "audio";
        has_picture |= component.attribute("contentType") == "video";
    }

    std::string type = lowercase(element.attribute("contentType").value_or(""));
    if (type.empty()) type = split(sample.mime_type, '/').front();
    if (type == "image") {
        set.kind = Kind::other;
    } else if (type == "text" || (has_text && !has_picture && !has_sound)) {
        set.kind = Kind::text;
    } else if (type == "audio" || (has_sound && !has_picture)) {
        set.kind = Kind::audio;
    } else if (type == "video" || has_picture || sample.height > 0) {
        set.kind = Kind::video;
        set.muxed = has_sound || sample.codecs.empty();
    }
}

AdaptationSet parse_set(xml::Element element, const Representation& inherited) {
    AdaptationSet set{.language = element.attribute("lang").value_or("")};
    for (const xml::Element role : element.children("Role")) {
        set.roles.push_back(role.attribute("value").value_or(""));
    }
    const Representation common = refine(element, inherited);
    for (const xml::Element child : element.children("Representation")) {
        Representation& representation = set.representations.emplace_back(refine(child, common));
        representation.id = child.attribute("id").value_or("");
        representation.bandwidth = integer_attribute(child, "bandwidth").value_or(0);
    }
    std::ranges::stable_sort(set.representations, {}, &Representation::bandwidth);
    if (!set.representations.empty()) classify(element, set);
    return set;
}

Period parse_period(xml::Element element, const Representation& inherited,
                    MediaTime default_start) {
    Period period{.id = element.attribute("id").value_or(""), .start = default_start};
    if (const auto start = duration_attribute(element, "start")) period.start = MediaTime{*start};
    if (period.start > MediaTime{100 * 365 * 24h}) {
        throw Error("a period has no start, and the one before it has no usable duration");
    }
    if (const auto duration = duration_attribute(element, "duration"))
        period.end = period.start + *duration;

    const Representation common = refine(element, inherited);
    for (const xml::Element child : element.children("AdaptationSet")) {
        AdaptationSet set = parse_set(child, common);
        if (!set.representations.empty()) period.sets.push_back(std::move(set));
    }
    return period;
}

Manifest parse_mpd(xml::Element root, const std::string& url) {
    if (root.name() != "MPD") throw Error("its root element is <{}>, not <MPD>", root.name());
    if (root.attribute("type") == "dynamic")
        throw Error("it is live, and only on-demand streams play");

    Manifest manifest{.url = url};
    auto& periods = manifest.periods;
    const Representation common{.base_urls = parse_base_urls(root, {url})};
    for (const xml::Element element : root.children("Period")) {
        Period period =
            parse_period(element, common, periods.empty() ? MediaTime{} : periods.back().end);
        if (!periods.empty()) {
            if (period.start < periods.back().start) throw Error("its periods are out of order");
            periods.back().end = std::min(periods.back().end, period.start);
        }
        periods.push_back(std::move(period));
    }
    if (periods.empty()) throw Error("it has no Period");
    if (const auto duration = duration_attribute(root, "mediaPresentationDuration");
        duration && periods.back().end == forever) {
        periods.back().end = std::max(periods.back().start, manifest.start() + *duration);
    }
    return manifest;
}

}  // namespace

Manifest parse_manifest(std::string_view text, const std::string& url) {
    try {
        return parse_mpd(xml::Document::parse(text).root(), url);
    } catch (const Error& error) {
        throw Error("{} is not a usable DASH manifest ({}); name the stream's .mpd file",
                    display_name(url), error.what());
    }
}

}  // namespace tutti::dash
