#include "dash/load/witnesses.h"

namespace tutti::dash {

bool Witnesses::any_loads(const FetchError& failure, std::stop_token stop) {
    // One byte gets through a link that breaks every longer answer.
    std::vector<Request> asked = requests(failure.cause() == FetchError::Cause::interrupted);
    if (calls_++ > 0 && !asked.empty()) asked = {asked[calls_ % asked.size()]};
    for (const Request& request : asked) {
        try {
            connection_.get(request, stop);
            return true;
        } catch (const FetchError& error) {
            // Each of the others might take a timeout to say the same.
            if (error.cause() == FetchError::Cause::unreachable) break;
        }
    }
    return false;
}

std::vector<Request> Witnesses::requests(bool are_whole) const {
    // A longer run of bad segments would not be skipped anyway.
    constexpr int farthest = 5;
    constexpr std::size_t most = 4;
    const auto own = probe_of(connection_, rung_, failing_.start);
    std::vector<Request> found;
    const auto add = [&](const Representation& representation, MediaTime time) {
        const Rung rung{rung_.period, representation};
        auto probe = probe_of(connection_, rung, time);
        if (!probe || found.size() == most || (own && probe->resource == own->resource)) return;
        if (are_whole && representation.addressing.layout != Addressing::Layout::single_file) {
            if (const auto address = locate(rung.period, representation, time))
                probe = connection_.request(rung, address->resource);
        }
        found.push_back(std::move(*probe));
    };

    const Representation& representation = rung_.representation;
    add(representation, failing_.end);
    std::optional<SegmentAddress> later = failing_;
    for (int step = 0; step < farthest && later; ++step)
        later = locate(rung_.period, representation, later->end);
    // Near the end of a film, or of what a live manifest lists, only the past can tell.
    add(representation, later ? later->start : failing_.start - 2ms);
    for (const Representation* other : rung_.ladder) {
        if (other->id != representation.id) add(*other, failing_.start);
    }
    return found;
}

std::optional<Request> probe_of(const Connection& connection, const Rung& rung, MediaTime time) {
    const auto address = locate(rung.period, rung.representation, time);
    if (!address) return std::nullopt;
    const std::uint64_t first = address->resource.range.value_or(ByteRange{}).first;
    return connection.request(rung, {address->resource.url, ByteRange{first, first}});
}

}  // namespace tutti::dash
