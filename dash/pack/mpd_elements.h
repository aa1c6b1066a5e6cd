#pragma once

#include <span>

#include <fmt/format.h>

#include "base/xml.h"
#include "dash/pack/track.h"

/// The parts that a finished film's MPD and a live one share.
namespace tutti::dash::pack::mpd {

template <typename Value>
void set(xml::Element element, const std::string& name, const Value& value) {
    element.set_attribute(name, fmt::to_string(value));
}

/// Rounded down, or players would look for one more segment to fill the rest.
std::string duration_text(Duration span);

void add_descriptor(xml::Element parent, const std::string& name, std::string_view scheme,
                    std::string_view value);
/// `borders` are each segment's start, and the last one's end.
void add_timeline(xml::Element segment_template, std::span<const Ticks> borders);

void describe_picture(xml::Element representation, const PictureFormat& format);
void describe_sound(xml::Element representation, std::int64_t sample_rate, int channels);

}  // namespace tutti::dash::pack::mpd
