#include "player/subtitles/ttml.h"

#include <algorithm>
#include <map>
#include <set>

#include "base/text.h"
#include "base/xml.h"

namespace tutti::player {
namespace {

/// The document's units of time.
class Clock {
public:
    explicit Clock(xml::Element root) {
        const auto rate = [root](std::string_view name) {
            return parse_number<double>(root.attribute(name).value_or(""));
        };
        const std::string multiplier = root.attribute("frameRateMultiplier").value_or("1 1");
        const auto ratio = split(trimmed(multiplier), ' ');
        frame_rate_ = rate("frameRate").value_or(30) *
                      parse_number<double>(ratio.front()).value_or(1) /
                      parse_number<double>(ratio.back()).value_or(1);
        tick_rate_ = rate("tickRate").value_or(rate("frameRate") ? frame_rate_ : 1);
    }

    std::optional<Duration> read(xml::Element element, std::string_view name) const {
        constexpr double century = 100 * 365 * 86400.0;
        const auto text = element.attribute(name);
        const double value = text ? seconds(trimmed(*text)) : NAN;
        return value >= 0 && value < century ? std::optional(from_seconds(value)) : std::nullopt;
    }

private:
    /// HH:MM:SS.fraction, HH:MM:SS:frames, or a count with a unit.
    double seconds(std::string_view text) const {
        const auto number = [](std::string_view digits) {
            return parse_number<double>(digits).value_or(NAN);
        };
        if (const auto fields = split(text, ':'); fields.size() >= 3) {
            return 3600 * number(fields[0]) + 60 * number(fields[1]) + number(fields[2]) +
                   (fields.size() > 3 ? number(fields[3]) / frame_rate_ : 0);
        }
        const auto unit_at = std::min(text.find_first_of("hmsft"), text.size());
        const std::map<std::string_view, double> units{{"h", 3600},
                                                       {"m", 60},
                                                       {"s", 1},
                                                       {"", 1},
                                                       {"ms", 1e-3},
                                                       {"f", 1 / frame_rate_},
                                                       {"t", 1 / tick_rate_}};
        const auto unit = units.find(text.substr(unit_at));
        return unit != units.end() ? number(text.substr(0, unit_at)) * unit->second : NAN;
    }

    double frame_rate_;
    double tick_rate_;
};

/// What an element inherits.
struct Context {
    MediaTime start;
    MediaTime end = forever;
    TextStyle style;
    Cue::Side side = Cue::Side::centre;
    double region_top = 80;  // in percent
    double region_height = 0;
    double anchor = 0;  // of the text in its region: 0 is the top and 1 the bottom
    bool keeps_space = false;
};

struct TimedSpan {
    MediaTime start;
    MediaTime end;
    TextSpan span;
};

std::optional<double> vertical_percent(const std::optional<std::string>& pair) {
    if (!pair || !trimmed(*pair).ends_with('%')) return std::nullopt;
    const std::string_view last = split(trimmed(*pair), ' ').back();
    return parse_number<double>(last.substr(0, last.size() - 1));
}

void apply_attributes(xml::Element element, Context& context) {
    TextStyle& style = context.style;
    if (const auto value = element.attribute("fontWeight")) style.bold = value == "bold";
    if (const auto value = element.attribute("fontStyle")) style.italic = value != "normal";
    if (const auto value = element.attribute("textDecoration"))
        style.underline = value->starts_with("underline");
    if (const auto value = element.attribute("color")) style.colour = parse_colour(*value);
    if (const auto value = element.attribute("textAlign")) {
        context.side = value == "left" || value == "start" ? Cue::Side::left
                       : value == "center"                 ? Cue::Side::centre
                                                           : Cue::Side::right;
    }
    if (const auto value = element.attribute("displayAlign"))
        context.anchor = value == "after" ? 1 : value == "center" ? 0.5 : 0;
    if (const auto value = element.attribute("space")) context.keeps_space = value == "preserve";
    context.region_top = vertical_percent(element.attribute("origin")).value_or(context.region_top);
    context.region_height =
        vertical_percent(element.attribute("extent")).value_or(context.region_height);
}

std::string collapsed(std::string_view text) {
    std::string result;
    for (const char c : text) {
        const bool is_space = c == ' ' || c == '\n' || c == '\t' || c == '\r';
        if (!is_space || !result.ends_with(' ')) result += is_space ? ' ' : c;
    }
    return result;
}

/// Drops the spaces that the source's layout left at the start and the end of lines.
void append(std::vector<TextSpan>& spans, TextSpan span) {
    const bool after_space =
        spans.empty() || spans.back().text.ends_with(' ') || spans.back().text.ends_with('\n');
    if (after_space && span.text.starts_with(' ')) span.text.erase(0, 1);
    if (span.text.starts_with('\n') && !spans.empty() && spans.back().text.ends_with(' '))
        spans.back().text.pop_back();
    if (span.text.empty()) return;
    if (!spans.empty() && spans.back().style == span.style) {
        spans.back().text += span.text;
    } else {
        spans.push_back(std::move(span));
    }
}

class Reader {
public:
    explicit Reader(xml::Element root) : clock_(root) {
        Context context;
        apply_attributes(root, context);
        context.region_height = 0;
        if (const auto head = root.child("head")) {
            index(*head, "styling", "style");
            index(*head, "layout", "region");
        }
        if (const auto body = root.child("body")) visit(*body, context, nullptr);
    }

    std::vector<Cue> cues;

private:
    void index(xml::Element head, std::string_view section, std::string_view name) {
        for (const xml::Element parent : head.children(section)) {
            for (const xml::Element each : parent.children(name))
                named_.emplace(each.attribute("id").value_or(""), each);
        }
    }

    /// `budget` ends styles that refer to each other in a circle.
    void apply_style(xml::Element element, Context& context, int& budget) const {
        const std::string references = element.attribute("region").value_or("") + " " +
                                       element.attribute("style").value_or("");
        for (const std::string_view id : split(references, ' ')) {
            const auto found = named_.find(id);
            if (!id.empty() && found != named_.end() && --budget > 0)
                apply_style(found->second, context, budget);
        }
        for (const xml::Element inner : element.children("style")) {
            if (--budget > 0) apply_style(inner, context, budget);
        }
        apply_attributes(element, context);
    }

    /// `spans` is null outside a paragraph. Returns the element's end.
    MediaTime visit(xml::Element element, Context context, std::vector<TimedSpan>* spans) {
        int budget = 32;
        apply_style(element, context, budget);
        const MediaTime base = context.start;
        constexpr MediaTime latest{140 * 365 * 24h};
        context.start = std::min(latest, base + clock_.read(element, "begin").value_or(0s));
        if (const auto end = clock_.read(element, "end"))
            context.end = std::min(context.end, base + *end);
        if (const auto length = clock_.read(element, "dur"))
            context.end = std::min(context.end, context.start + *length);

        std::vector<TimedSpan> own;
        const bool is_paragraph = element.name() == "p" && spans == nullptr;
        visit_children(element, context, is_paragraph ? &own : spans);
        if (is_paragraph) add_cues(own, context);
        return std::min(latest, context.end);
    }

    void visit_children(xml::Element element, Context context, std::vector<TimedSpan>* spans) {
        const bool in_sequence = element.attribute("timeContainer") == "seq";
        const auto add = [&](std::string text) {
            if (spans != nullptr)
                spans->push_back({context.start, context.end, {std::move(text), context.style}});
        };
        for (const auto& node : element.nodes()) {
            const auto* child = std::get_if<xml::Element>(&node);
            if (child == nullptr) {
                add(context.keeps_space ? std::get<std::string>(node)
                                        : collapsed(std::get<std::string>(node)));
            } else if (child->name() == "br") {
                add("\n");
            } else if (child->name() == "div" || child->name() == "p" || child->name() == "span") {
                const MediaTime end = visit(*child, context, spans);
                if (in_sequence) context.start = end;
            }
        }
    }

    /// One cue for each stretch in which the same spans show.
    void add_cues(const std::vector<TimedSpan>& spans, const Context& context) {
        constexpr std::size_t most_stretches = 256;
        std::set<MediaTime> changes;
        for (const TimedSpan& span : spans) {
            if (span.start < span.end && changes.size() < most_stretches)
                changes.insert({span.start, span.end});
        }
        for (auto from = changes.begin(); from != changes.end() && std::next(from) != changes.end();
             ++from) {
            Cue cue{*from,
                    *std::next(from),
                    {},
                    context.region_top + context.anchor * context.region_height < 50,
                    context.side};
            for (const TimedSpan& span : spans) {
                if (span.start <= *from && *from < span.end) append(cue.spans, span.span);
            }
            if (trimmed(plain_text(cue)).empty()) continue;
            if (cue.spans.back().text.ends_with(' ')) cue.spans.back().text.pop_back();
            cues.push_back(std::move(cue));
        }
    }

    Clock clock_;
    std::map<std::string, xml::Element, std::less<>> named_;
};

}  // namespace

std::vector<Cue> parse_ttml(std::string_view bytes) {
    return Reader(xml::Document::parse(bytes).root()).cues;
}

}  // namespace tutti::player
