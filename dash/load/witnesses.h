#pragma once

#include "dash/load/connection.h"
#include "dash/manifest/locate.h"

namespace tutti::dash {

/// Other files of the server, which tell a segment or a rung that fails from an outage.
class Witnesses {
public:
    Witnesses(Connection& connection, const Rung& rung, SegmentAddress failing)
        : connection_(connection), rung_(rung), failing_(std::move(failing)) {}

    /// Whether one of them is spared `failure`. Only the first call asks them all, to spare a
    /// server that is in trouble; later ones take turns. Throws Cancelled.
    bool any_loads(const FetchError& failure, std::stop_token stop);

private:
    std::vector<Request> requests(bool are_whole) const;

    Connection& connection_;
    Rung rung_;
    SegmentAddress failing_;
    std::size_t calls_ = 0;
};

/// Asks for one byte of the segment at `time`, if there is one.
std::optional<Request> probe_of(const Connection& connection, const Rung& rung, MediaTime time);

}  // namespace tutti::dash
