#include "dash/host/file/original_picture.h"

#include <algorithm>

namespace tutti::dash::host {
namespace {

using Place = std::vector<Packet>::iterator;

/// Up to the first packet that settles where the segment ends.
std::vector<Packet> read_around(Source& source, Span own, Duration next_end, std::stop_token stop) {
    PacketList found;
    const auto gather = [&](Packet& packet) {
        if (packet->stream_index != source.lead()) return true;
        const Duration time = time_of(*packet);
        const bool settles = time >= next_end || (time >= own.end && is_key(*packet));
        if (time >= own.start || !found.empty()) found.add(std::move(packet));
        return !settles;
    };
    source.visit(own.start, gather, std::move(stop));
    return found.take();
}

/// Where the segment of this span begins. Its neighbour asks the same, so the two always meet.
Place cut_in(std::vector<Packet>& packets, Span span) {
    const auto first_from = [&packets](Duration time) {
        return std::ranges::find_if(
            packets, [time](const Packet& packet) { return time_of(*packet) >= time; });
    };
    const auto first = first_from(span.start);
    const auto limit = first_from(span.end);
    const auto key =
        std::find_if(first, limit, [](const Packet& packet) { return is_key(*packet); });
    return key != limit ? key : first;
}

}  // namespace

OriginalSegment original_segment(Source& source, std::span<const Border> borders, std::size_t index,
                                 std::stop_token stop) {
    const Span own{borders[index].earliest, borders[index + 1].earliest};
    const Span next{own.end, borders[std::min(index + 2, borders.size() - 1)].earliest};
    std::vector<Packet> packets = read_around(source, own, next.end, std::move(stop));
    const auto first = cut_in(packets, own);
    const auto end = cut_in(packets, next);

    const auto is_at_key = [&](Place cut) { return cut != packets.end() && is_key(**cut); };
    const auto time_at = [&](Place cut, Span span) {
        return is_at_key(cut) && time_of(**cut) < span.end ? time_of(**cut) : span.start;
    };
    OriginalSegment segment{.span = {time_at(first, own), time_at(end, next)},
                            .ends_at_key = is_at_key(end)};
    segment.packets.assign(std::make_move_iterator(first), std::make_move_iterator(end));
    return segment;
}

}  // namespace tutti::dash::host
