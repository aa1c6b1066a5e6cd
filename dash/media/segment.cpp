#include "dash/media/segment.h"

#include <algorithm>

namespace tutti::dash {

std::size_t Samples::bytes() const {
    std::size_t total = 0;
    for (const Packet& packet : packets) total += static_cast<std::size_t>(packet->size);
    return total;
}

std::size_t Segment::bytes() const {
    return samples.bytes() + (lower ? lower->bytes() : 0);
}

MediaTime Samples::first_key_time() const {
    for (const Packet& packet : packets) {
        if ((packet->flags & AV_PKT_FLAG_KEY) != 0 && packet->pts != AV_NOPTS_VALUE)
            return film_time(packet->pts);
    }
    return forever;
}

MediaTime Samples::decoded_until() const {
    return packets.empty() ? MediaTime::min()
                           : film_time(packets.back()->dts + packets.back()->duration);
}

void Samples::shift(Duration distance) {
    for (const Packet& packet : packets) {
        if (packet->pts != AV_NOPTS_VALUE) packet->pts += distance.count();
        if (packet->dts != AV_NOPTS_VALUE) packet->dts += distance.count();
    }
}

MediaTime Samples::end_time() const {
    MediaTime end = MediaTime::min();
    for (const Packet& packet : packets)
        end = std::max(end, film_time(packet->pts + packet->duration));
    return end;
}

}  // namespace tutti::dash
