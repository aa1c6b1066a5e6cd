#pragma once

#include <stop_token>
#include <string>

#include "dash/net/fetch.h"

namespace tutti::dash::host {

/// A presentation that this machine supplies. Its manifest names every file relative to itself.
/// All methods are thread-safe, and a slow file does not hold up another.
class Origin {
public:
    virtual ~Origin() = default;

    /// The name of the manifest, whose content may change.
    static constexpr std::string_view manifest_name = "manifest.mpd";

    /// `name` comes from a peer, and may be anything. Throws FetchError if the presentation has no
    /// such file or it is damaged, Error if no more can be supplied, or Cancelled.
    virtual Bytes read(const std::string& name, std::stop_token stop) = 0;
    /// A part of such a file. Only the body and the file's size are set.
    virtual Response read_part(const std::string& name, ByteRange range, std::stop_token stop);

    /// Whether a lower rung is quicker to read. One that is made from the top rung never is.
    virtual bool stores_every_rung() const { return false; }

    /// Is told every second or two for which share of the time the uplink had more to send.
    virtual void report_uplink(double /*busy*/) {}
};

}  // namespace tutti::dash::host
