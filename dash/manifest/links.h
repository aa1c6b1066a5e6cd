#pragma once

#include <functional>
#include <string>
#include <vector>

#include "base/xml.h"
#include "dash/net/fetch.h"

namespace tutti::dash {

/// Throws FetchError.
using FetchLink = std::function<Response(const Request&)>;

/// Replaces the periods, adaptation sets and segment lists that have an xlink:href with what they
/// link to (ISO/IEC 23009-1, 5.5). One that cannot be had keeps its own content, if it has any, and
/// the reason is returned. Throws Error beyond the limits on depth, number and size.
std::vector<std::string> resolve_links(xml::Element mpd, const std::string& url,
                                       const FetchLink& fetch);

/// Whether any of a resolved period came over the network.
bool has_remote_content(xml::Element period);

}  // namespace tutti::dash
