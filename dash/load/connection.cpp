#include "dash/load/connection.h"

#include <algorithm>

#include "base/text.h"
#include "dash/media/demux.h"

namespace tutti::dash {

Connection::Connection(const NetworkOptions& network, RetryPolicy retry,
                       std::atomic<std::uint64_t>& link_bytes, Notify notify)
    : fetcher_(network), retry_(retry), link_bytes_(link_bytes), notify_(std::move(notify)) {}

Request Connection::request(const Rung& rung, const Resource& resource) const {
    const Representation& representation = rung.representation;
    std::string url =
        resolve(representation.base_urls[base_ % representation.base_urls.size()], resource.url);
    if (const std::string& query = representation.addressing.query; !query.empty())
        url = resolve({}, with_query(url, query));
    return {.resource = {url, resource.range},
            .max_bytes = max_segment_bytes,
            .may_read_files = rung.period.local};
}

Request Connection::request(const Rung& rung, Kind kind, const SegmentAddress& address,
                            WallTime due) const {
    constexpr std::size_t most_ahead = 24;
    Request result = request(rung, address.resource);
    if (!is_hosted(result.resource.url)) return result;

    const std::string_view lower = trimmed(rung.representation.depends_on);
    const auto layer = lower.empty() ? 0 : static_cast<int>(split(lower, ' ').size());
    Lookahead& ahead = result.lookahead.emplace(
        Lookahead{fmt::format("{} {}", noun(kind), layer), kind == Kind::video ? 1 + layer : 0});
    for (std::optional next = address; next && ahead.segments.size() < most_ahead;
         next = next->end < rung.period.end ? locate(rung.period, rung.representation, next->end)
                                            : std::nullopt)
        ahead.segments.push_back(
            {request(rung, next->resource).resource, due + (next->start - address.start)});
    return result;
}

Response Connection::get(Request request, std::stop_token stop) {
    request.on_bytes = [this](std::size_t count) { link_bytes_ += count; };
    Response response = fetcher_.get(request, stop);
    has_answered_ = true;
    return response;
}

// A dead connection or a 503 looks the same whether one segment is broken or the whole server is
// away. Another segment tells which: if that can be had and this one still cannot, the fault is
// this one's. A server that has never answered gets no patience, so a wrong address shows at once.
void Connection::persist(const Rung& rung, const std::function<void()>& attempt,
                         const std::function<bool(const FetchError&)>& others_load,
                         std::stop_token stop) {
    using enum FetchError::Cause;
    const WallTime began = WallClock::now();
    bool server_works = false;
    Duration delay = retry_.first_delay;
    for (int attempts = 1;; ++attempts, delay = std::min(2 * delay, retry_.longest_delay)) {
        try {
            return attempt_each_base(rung, attempt);
        } catch (const FetchError& error) {
            const bool may_be_outage = error.cause() == busy || error.cause() == interrupted ||
                                       (error.cause() == unreachable && has_answered_);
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
            server_works = may_be_outage && attempts + 1 >= retry_.attempts &&
                           error.retry_after() == 0s && others_load(error);
        }
    }
}

/// If all fail, the error is that of a server which may come back, if there is one.
void Connection::attempt_each_base(const Rung& rung, const std::function<void()>& attempt) {
    std::optional<FetchError> failure;
    for (std::size_t left = rung.representation.base_urls.size(); left > 0; --left, ++base_) {
        try {
            return attempt();
        } catch (const FetchError& error) {
            if (!failure || error.cause() < failure->cause()) failure = error;
        }
    }
    throw FetchError(failure.value());
}

}  // namespace tutti::dash
