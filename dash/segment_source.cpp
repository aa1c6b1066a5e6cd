#include "dash/segment_source.h"

#include <algorithm>

namespace tutti::dash {
namespace {

/// Ten seconds at 200 Mbit/s.
constexpr std::size_t max_segment_bytes = std::size_t{256} << 20;
constexpr std::size_t cached_initializations = 16;

Resource absolute(const std::string& base, const Resource& resource) {
    return {resolve(base, resource.url), resource.range};
}

}  // namespace

SegmentSource::SegmentSource(const std::string& origin, const NetworkOptions& network,
                             RetryPolicy retry, std::atomic<std::uint64_t>& link_bytes)
    : fetcher_(origin, network), retry_(retry), link_bytes_(link_bytes) {}

SegmentSource::Download SegmentSource::load(const Period& period,
                                            const Representation& representation,
                                            const SegmentAddress& address, std::stop_token stop) {
    const WallTime began = WallClock::now();
    for (int failures = 1;; ++failures) {
        try {
            Download download =
                attempt(representation.base_urls.front(), period, representation, address, stop);
            has_worked_ = true;
            return download;
        } catch (const FetchError& error) {
            const auto delay =
                retry_.delay(error.cause(), failures, WallClock::now() - began, has_worked_);
            if (!delay) throw;
            sleep_for(*delay, stop);
        }
    }
}

SegmentSource::Download SegmentSource::attempt(const std::string& base, const Period& period,
                                               const Representation& representation,
                                               const SegmentAddress& address,
                                               std::stop_token stop) {
    const auto init_resource = initialization_of(representation);
    const ByteView init =
        init_resource ? initialization(absolute(base, *init_resource), stop) : ByteView{};

    const std::uint64_t bytes_before = link_bytes_;
    const Response response = get(absolute(base, address.resource), stop);
    const std::uint64_t carried = link_bytes_ - bytes_before;
    try {
        return {demux(init, response.body, media_offset(period, representation)), carried,
                response.elapsed};
    } catch (const Error& error) {
        initializations_.clear();  // the damage may be there
        throw FetchError(
            FetchError::Cause::broken,
            fmt::format("cannot read {}: {}", display_name(response.url), error.what()));
    }
}

ByteView SegmentSource::initialization(const Resource& resource, std::stop_token stop) {
    for (const auto& [known, bytes] : initializations_) {
        if (known == resource) return bytes;
    }
    if (initializations_.size() == cached_initializations)
        initializations_.erase(initializations_.begin());
    return initializations_.emplace_back(resource, get(resource, stop).body).second;
}

Response SegmentSource::get(const Resource& resource, std::stop_token stop) {
    return fetcher_.get(
        {resource, max_segment_bytes, [this](std::size_t count) { link_bytes_ += count; }}, stop);
}

}  // namespace tutti::dash
