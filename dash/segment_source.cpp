#include "dash/segment_source.h"

#include <algorithm>

namespace tutti::dash {
namespace {

using enum FetchError::Cause;

/// Ten seconds at 200 Mbit/s.
constexpr std::size_t max_segment_bytes = std::size_t{256} << 20;
constexpr std::size_t cached_initializations = 16;

Resource absolute(const std::string& base, const Resource& resource) {
    return {resolve(base, resource.url), resource.range};
}

}  // namespace

SegmentSource::SegmentSource(const std::string& origin, const NetworkOptions& network,
                             RetryPolicy retry, std::atomic<std::uint64_t>& link_bytes,
                             Notify notify)
    : fetcher_(origin, network),
      retry_(retry),
      link_bytes_(link_bytes),
      notify_(std::move(notify)) {}

// A dead connection or a 503 looks the same whether one segment is broken or the whole server is
// away. A neighbouring segment tells which: if it can be had and this one still cannot, the fault
// is this one's. A server that has never worked gets no patience, so a wrong address shows at once.
SegmentSource::Download SegmentSource::load(const Job& job, std::stop_token stop) {
    const WallTime began = WallClock::now();
    bool server_works = false;
    Duration delay = retry_.first_delay;
    for (int attempts = 1;; ++attempts, delay = std::min(2 * delay, retry_.longest_delay)) {
        try {
            return attempt_each_base(job, stop);
        } catch (const FetchError& error) {
            const bool may_be_outage =
                has_worked_ && (error.cause() == unreachable || error.cause() == busy);
            if (attempts >= retry_.attempts && (!may_be_outage || server_works)) throw;
            if (WallClock::now() - began >= retry_.outage_patience) {
                throw Error("giving up after {} s: {}", retry_.outage_patience / 1s, error.what());
            }
            if (attempts == retry_.attempts) {
                notify_(fmt::format("the stream's server is away, and will be tried for {} s: {}",
                                    retry_.outage_patience / 1s, error.what()));
            }
            sleep_for(
                std::clamp(error.retry_after(), delay, std::max(delay, retry_.outage_patience)),
                stop);
            const bool may_ask =
                may_be_outage && attempts + 1 >= retry_.attempts && error.retry_after() == 0s;
            server_works = may_ask && neighbour_exists(job, stop);
        }
    }
}

SegmentSource::Download SegmentSource::attempt_each_base(const Job& job, std::stop_token stop) {
    for (std::size_t tried = 1;; ++tried) {
        try {
            return attempt(base_of(job.representation), job, stop);
        } catch (const FetchError&) {
            ++base_;
            if (tried == job.representation.base_urls.size()) throw;
        }
    }
}

SegmentSource::Download SegmentSource::attempt(const std::string& base, const Job& job,
                                               std::stop_token stop) {
    const auto init_resource = initialization_of(job.representation);
    const ByteView init =
        init_resource ? initialization(absolute(base, *init_resource), stop) : ByteView{};

    const std::uint64_t bytes_before = link_bytes_;
    const Response response = get(absolute(base, job.address.resource), stop);
    Download download{.link_bytes = link_bytes_ - bytes_before, .elapsed = response.elapsed};
    try {
        download.media = demux(init, response.body, media_offset(job.period, job.representation));
    } catch (const Error& error) {
        initializations_.clear();  // the damage may be there
        throw FetchError(
            broken, fmt::format("cannot read {}: {}", display_name(response.url), error.what()));
    }
    keep_in_place(download.media, job.address);
    has_worked_ = true;
    return download;
}

bool SegmentSource::exists(const Period& period, const Representation& representation,
                           MediaTime time, std::stop_token stop) {
    const auto address = locate(period, representation, time);
    if (!address) return false;
    const std::uint64_t first = address->resource.range.value_or(ByteRange{}).first;
    try {
        get(absolute(base_of(representation), {address->resource.url, ByteRange{first, first}}),
            stop);
        return true;
    } catch (const FetchError&) {
        return false;
    }
}

bool SegmentSource::can_initialize(const Representation& representation, std::stop_token stop) {
    try {
        if (const auto resource = initialization_of(representation))
            initialization(absolute(base_of(representation), *resource), stop);
        return true;
    } catch (const FetchError&) {
        return false;
    }
}

const std::string& SegmentSource::base_of(const Representation& representation) const {
    return representation.base_urls[base_ % representation.base_urls.size()];
}

bool SegmentSource::neighbour_exists(const Job& job, std::stop_token stop) {
    const bool is_last = !locate(job.period, job.representation, job.address.end);
    return exists(job.period, job.representation,
                  is_last ? job.address.start - 2ms : job.address.end, stop);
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

/// Timestamps far from the announced time come from a missing offset, a wrapped transport stream
/// clock or a mixed-up file. Believing them would drop all the film up to there, so the manifest
/// wins.
void SegmentSource::keep_in_place(Demuxed& media, const SegmentAddress& address) {
    const MediaTime first = std::min(media.video.first_key_time(), media.audio.first_key_time());
    if (first == forever) return;
    const Duration error = first - address.start;
    const Duration tolerance = std::clamp<Duration>(address.end - address.start, 2s, 10s);
    if (abs(error) <= tolerance) return;
    if (abs(error + shift_) > tolerance) shift_ = -error;
    media.video.shift(shift_);
    media.audio.shift(shift_);
}

}  // namespace tutti::dash
