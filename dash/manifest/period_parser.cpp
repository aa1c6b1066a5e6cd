#include "dash/manifest/period_parser.h"

#include <algorithm>
#include <set>

#include "base/error.h"
#include "base/text.h"
#include "dash/manifest/addressing_parser.h"
#include "dash/manifest/attributes.h"
#include "dash/manifest/codecs.h"
#include "dash/manifest/descriptors.h"

namespace tutti::dash {
namespace {

/// Alternatives multiply from level to level, and a handful is all that fail-over can use.
constexpr std::size_t max_base_urls = 16;
constexpr std::int64_t max_picture_side = 65536;
/// Inheritance copies, so a small manifest could fill the memory. This is some 200,000 rungs.
constexpr std::size_t max_resolved_bytes = std::size_t{256} << 20;

void apply_base_urls(xml::Element element, Representation& representation) {
    const auto bases = element.children("BaseURL");
    if (bases.empty()) return;
    std::vector<std::string> urls;
    for (const xml::Element base : bases) {
        for (const std::string& parent : representation.base_urls) {
            if (urls.size() == max_base_urls) break;
            std::string url = resolve(parent, base.text());
            if (url.size() > max_url_bytes)
                throw Error("a BaseURL is longer than the limit of {} bytes", max_url_bytes);
            if (std::ranges::find(urls, url) == urls.end()) urls.push_back(std::move(url));
        }
    }
    representation.base_urls = std::move(urls);
    representation.early_availability +=
        seconds_attribute(bases.front(), "availabilityTimeOffset").value_or(0s);
}

std::size_t weight_of(const Representation& representation) {
    const Addressing& addressing = representation.addressing;
    std::size_t bytes = sizeof representation + representation.codecs.size() +
                        representation.mime_type.size() + addressing.media_pattern.size() +
                        addressing.initialization_pattern.size() + addressing.query.size() +
                        (addressing.initialization ? addressing.initialization->url.size() : 0);
    for (const std::string& url : representation.base_urls)
        bytes += sizeof(std::string) + url.size();
    for (const std::string& name : representation.protection.systems)
        bytes += sizeof(std::string) + name.size();
    return bytes;
}

std::optional<double> parse_ratio(std::string_view text, char separator) {
    const auto sides = split(text, separator);
    const int width = parse_number<int>(sides.front()).value_or(0);
    const int height = sides.size() > 1 ? parse_number<int>(sides.back()).value_or(0) : 1;
    if (width <= 0 || height <= 0) return std::nullopt;
    return static_cast<double>(width) / height;
}

void classify(xml::Element element, AdaptationSet& set) {
    const Representation& sample = set.representations.front();
    const auto codecs = split(sample.codecs, ',');
    const auto components = element.children("ContentComponent");
    const auto has = [&](Kind kind, std::string_view type) {
        return std::ranges::any_of(
                   codecs,
                   [kind](std::string_view codec) { return kind_of_codec(codec) == kind; }) ||
               std::ranges::any_of(components, [type](xml::Element each) {
                   return each.attribute("contentType") == type;
               });
    };
    const bool has_sound = has(Kind::audio, "audio");
    const bool has_picture = has(Kind::video, "video");
    const bool has_text = has(Kind::text, "text") || sample.mime_type == "application/ttml+xml" ||
                          sample.mime_type == "application/x-subrip";

    std::string type = lowercase(trimmed(element.attribute("contentType").value_or("")));
    if (type.empty()) type = split(sample.mime_type, '/').front();
    if (type == "image") {
        set.kind = Kind::other;
    } else if (type == "text" || (has_text && !has_picture && !has_sound)) {
        set.kind = Kind::text;
    } else if (type == "audio" || (has_sound && !has_picture && sample.height == 0)) {
        set.kind = Kind::audio;
    } else if (type == "video" || has_picture || sample.height > 0) {
        set.kind = Kind::video;
        // Manifests leave the sound's codec out often enough. Where there is none, nothing is lost.
        set.muxed = has_sound || sample.codecs.empty() || sample.mime_type == "video/mp2t";
    }
}

void read_identity(xml::Element element, AdaptationSet& set) {
    set.id = element.attribute("id").value_or("");
    set.language = trimmed(element.attribute("lang").value_or(""));
    for (const xml::Element component : element.children("ContentComponent")) {
        if (set.language.empty()) set.language = component.attribute("lang").value_or("");
    }
    const auto label = element.child("Label");
    set.label = label ? label->text() : element.attribute("label").value_or("");
    for (const Descriptor& role : parse_descriptors(element, "Role"))
        set.roles.push_back(lowercase(role.value));
    for (const Descriptor& aid : parse_descriptors(element, "Accessibility")) {
        // DVB marks audio description so, on a set whose role may well be "alternate".
        if (aid.scheme == "urn:tva:metadata:cs:audiopurposecs:2007" && aid.value == "1")
            set.roles.emplace_back("description");
        if (aid.scheme == "urn:mpeg:dash:role:2011") set.roles.push_back(lowercase(aid.value));
    }
    if (const auto viewpoint = element.child("Viewpoint"))
        set.viewpoint = viewpoint->attribute("value").value_or("");
    set.priority = integer_attribute(element, "selectionPriority").value_or(1);
}

/// A representation that depends on nothing in its period can only be meant to stand alone, unless
/// its codec has layers.
void drop_dangling_dependencies(std::vector<AdaptationSet>& sets) {
    std::set<std::string_view> ids;
    for (const AdaptationSet& set : sets) {
        for (const Representation& rung : set.representations) ids.insert(rung.id);
    }
    for (AdaptationSet& set : sets) {
        for (Representation& rung : set.representations) {
            if (!rung.depends_on.empty() && layering_of(rung) == Layering::other &&
                std::ranges::none_of(split(rung.depends_on, ' '),
                                     [&ids](std::string_view id) { return ids.contains(id); }))
                rung.depends_on.clear();
        }
    }
}

}  // namespace

PeriodParser::PeriodParser(xml::Element mpd, std::string manifest_url)
    : manifest_url_(std::move(manifest_url)),
      common_(refine(mpd, {.base_urls = {manifest_url_}})) {}

std::vector<AdaptationSet> PeriodParser::sets_of(xml::Element period) {
    const Representation common = refine(period, common_);
    std::vector<AdaptationSet> sets;
    for (const xml::Element child : period.children("AdaptationSet")) {
        AdaptationSet set = parse_set(child, common);
        if (set.id.empty()) set.id = fmt::format("#{}", sets.size() + 1);
        if (!set.representations.empty()) sets.push_back(std::move(set));
    }
    drop_dangling_dependencies(sets);
    return sets;
}

/// Applies what one level of the manifest says to all the representations below it.
Representation PeriodParser::refine(xml::Element element, Representation inherited) {
    const auto side = [element](std::string_view name, int otherwise) {
        return static_cast<int>(
            std::min(integer_attribute(element, name).value_or(otherwise), max_picture_side));
    };
    inherited.width = side("width", inherited.width);
    inherited.height = side("height", inherited.height);
    inherited.pixel_aspect =
        parse_ratio(element.attribute("sar").value_or(""), ':').value_or(inherited.pixel_aspect);
    inherited.frame_rate = parse_ratio(element.attribute("frameRate").value_or(""), '/')
                               .value_or(inherited.frame_rate);
    if (const auto type = element.attribute("mimeType"))
        inherited.mime_type = lowercase(trimmed(*type));
    if (auto codecs = element.attribute("codecs")) inherited.codecs = std::move(*codecs);
    apply_base_urls(element, inherited);
    inherited.addressing = parse_addressing(element, std::move(inherited.addressing));
    apply_descriptors(element, manifest_url_, inherited);

    resolved_bytes_ += weight_of(inherited);
    if (resolved_bytes_ > max_resolved_bytes)
        throw Error("its representations add up to more than the limit of {} MiB",
                    max_resolved_bytes >> 20);
    return inherited;
}

AdaptationSet PeriodParser::parse_set(xml::Element element, const Representation& inherited) {
    AdaptationSet set;
    read_identity(element, set);
    const Representation common = refine(element, inherited);
    for (const xml::Element child : element.children("Representation")) {
        Representation& representation = set.representations.emplace_back(refine(child, common));
        representation.id = child.attribute("id").value_or("");
        representation.bandwidth = integer_attribute(child, "bandwidth").value_or(0);
        representation.depends_on = trimmed(child.attribute("dependencyId").value_or(""));
    }
    std::ranges::stable_sort(set.representations, {}, &Representation::bandwidth);
    if (!set.representations.empty()) classify(element, set);
    return set;
}

}  // namespace tutti::dash
