#include "app/session/delivery.h"

#include "base/text.h"

namespace tutti::app {
namespace {

namespace share = sync::share;
using Cause = dash::FetchError::Cause;
using Reason = share::Refusal::Reason;

/// Such as "1/video/7.m4s" or, for a part of a file, "1/film.mp4 800-1599". No URL has a space.
std::string name_of(const dash::Resource& resource) {
    std::string name = resource.url.substr(dash::hosted_root.size());
    if (const auto& range = resource.range)
        name +=
            fmt::format(" {}-{}", range->first, range->last ? std::to_string(*range->last) : "");
    if (name.size() > share::max_name_bytes)
        throw dash::FetchError(Cause::refused, "a file of the film has too long a name");
    return name;
}

dash::Resource resource_of(std::string_view name) {
    const std::size_t space = name.find(' ');
    dash::Resource resource{fmt::format("{}{}", dash::hosted_root, name.substr(0, space))};
    if (space == std::string_view::npos) return resource;
    const auto ends = split(name.substr(space + 1), '-');
    const auto first = ends.size() == 2 ? parse_number<std::uint64_t>(ends[0]) : std::nullopt;
    if (!first) throw dash::FetchError(Cause::missing, "there is no such part");
    resource.range = {*first, parse_number<std::uint64_t>(ends[1])};
    return resource;
}

share::Wish wish_of(const dash::Request& request) {
    if (!request.lookahead) return {.entries = {{name_of(request.resource), WallClock::now()}}};
    share::Wish wish{request.lookahead->lane, request.lookahead->tier};
    for (const auto& [resource, due] : request.lookahead->segments) {
        if (dash::is_hosted(resource.url)) wish.entries.push_back({name_of(resource), due});
    }
    return wish;
}

}  // namespace

dash::Response fetch_from_swarm(share::Swarm& swarm, const dash::Request& request,
                                const std::stop_token& stop) {
    const auto watch = [&](share::Downloads::Progress progress, Duration elapsed) {
        const auto& ahead = request.lookahead;
        if (!ahead || !ahead->on_progress) return;
        // That a chunk waits its turn says nothing of the link. A layer can be done without,
        // though.
        if (progress.received > 0) ahead->on_progress(progress.received, elapsed, progress.size);
        if (progress.received == 0 && ahead->tier > 1) ahead->on_progress(0, elapsed, std::nullopt);
    };
    const share::Outcome outcome = swarm.fetch(wish_of(request), watch, stop);
    if (const auto* refusal = std::get_if<share::Refusal>(&outcome)) {
        const std::string text = printable(refusal->text, 300);
        if (refusal->reason == Reason::failed) throw dash::SourceLost("{}", text);
        throw dash::FetchError(refusal->reason == Reason::missing ? Cause::missing : Cause::broken,
                               text);
    }
    const share::Chunk& chunk = *std::get<share::ChunkPtr>(outcome);
    if (chunk.body.size() > request.max_bytes)
        throw dash::FetchError(Cause::refused, "the host sent a file that is too large");
    if (request.on_bytes) request.on_bytes(chunk.body.size());
    return {.body = chunk.body,
            .url = request.resource.url,
            .elapsed = swarm.time_for(chunk.body.size()),
            .file_size = request.resource.range ? std::optional(chunk.file_size) : std::nullopt};
}

share::Supplier::Read reader_of(const dash::host::Library& library, Notify notify) {
    return [&library, notify = std::move(notify), told = std::make_shared<std::atomic_flag>()](
               const std::string& name,
               const std::stop_token& stop) -> std::variant<share::Chunk, share::Refusal> {
        try {
            const WallTime began = WallClock::now();
            dash::Response response =
                library.get({resource_of(name), share::max_chunk_bytes}, stop);
            if (response.body.size() > share::max_chunk_bytes)
                return share::Refusal{0, Reason::damaged, "this part of the film is too large"};
            return share::Chunk{.body = std::move(response.body),
                                .file_size = response.file_size.value_or(0),
                                .made_in = WallClock::now() - began - response.elapsed};
        } catch (const dash::FetchError& error) {
            if (error.cause() == Cause::missing)
                return share::Refusal{0, Reason::missing, "the host does not have this part"};
            return share::Refusal{0, Reason::damaged, "the host's file is damaged here"};
        } catch (const Cancelled&) {
            throw;
        } catch (const std::exception& error) {
            if (!told->test_and_set())
                notify(fmt::format("your friends cannot be served: {}", error.what()));
            return share::Refusal{0, Reason::failed, "the host can no longer read the film"};
        }
    };
}

}  // namespace tutti::app
