#include "dash/load/segment_source.h"

#include <algorithm>

#include "dash/load/chunk_reader.h"
#include "dash/load/witnesses.h"
#include "dash/media/annex_b.h"
#include "dash/media/segment_index.h"

namespace tutti::dash {
namespace {

constexpr std::size_t cached_initializations = 16;
constexpr std::size_t cached_indexes = 64;
constexpr std::size_t open_files = 3;

/// Runs a parser over what came from `url`. Damage is a failed download, to be tried again.
auto reading(const std::string& url, auto parse) {
    try {
        return parse();
    } catch (const FetchError&) {
        throw;
    } catch (const SourceLost&) {
        throw;
    } catch (const Error& error) {
        throw FetchError(FetchError::Cause::broken,
                         fmt::format("cannot read {}: {}", display_name(url), error.what()));
    }
}

/// Periods may play one file from different places.
std::string key_of(const Rung& rung) {
    const Representation& representation = rung.representation;
    return fmt::format("{} {} {} {}", representation.base_urls.front(), representation.id,
                       representation.addressing.presentation_offset,
                       media_offset(rung.period, representation).count());
}

bool is_single_file(const Representation& representation) {
    return representation.addressing.layout == Addressing::Layout::single_file;
}

Demuxed demux_whole(const SegmentSource::Job& job, ByteView init, ByteView body) {
    const Representation& rung = job.rung.representation;
    if (!is_annex_b(body)) return demux(init, body, media_offset(job.rung.period, rung));
    const auto& [resource, start, end] = job.address;
    if (end == forever && rung.frame_rate <= 0)
        throw Error("it is raw H.264, and has no @frameRate");
    return {demux_annex_b(init, body, start, end - start, rung.frame_rate)};
}

}  // namespace

const Representation& SegmentSource::indexed(const Rung& rung, std::stop_token stop) {
    if (!is_single_file(rung.representation) || kind_ == Kind::text ||
        rung.representation.mime_type.ends_with("webm"))
        return rung.representation;
    if (const auto known = indexed_.find(key_of(rung)); known != indexed_.end())
        return known->second;

    Representation result = rung.representation;
    const auto read = [&](std::uint64_t offset, std::uint64_t size) {
        try {
            return connection_
                .get(connection_.request(rung, {"", ByteRange{offset, offset + size - 1}}), stop)
                .body;
        } catch (const FetchError& error) {
            if (offset > 0 && error.cause() == FetchError::Cause::missing)
                return Bytes{};  // past its end
            throw;
        }
    };
    const auto attempt = [&] {
        const auto listed = reading(connection_.request(rung, {}).resource.url,
                                    [&] { return read_segment_index(result.addressing, read); });
        if (listed) result.addressing = *listed;
    };
    Witnesses others(connection_, rung, {{}, rung.period.start, rung.period.end});
    connection_.persist(
        rung, attempt, [&](const FetchError& error) { return others.any_loads(error, stop); },
        stop);
    if (indexed_.size() == cached_indexes) indexed_.clear();
    return indexed_[key_of(rung)] = std::move(result);
}

SegmentSource::Download SegmentSource::load(const Job& job, std::stop_token stop) {
    const bool whole_file = is_single_file(job.rung.representation) && kind_ != Kind::text;
    Download download;
    const auto attempt = [&] {
        download = whole_file ? cut_from_file(job, stop) : load_segment(job, stop);
    };
    if (job.once) {
        connection_.attempt_each_base(job.rung, attempt);
    } else {
        Witnesses others(connection_, job.rung, job.address);
        connection_.persist(
            job.rung, attempt,
            [&](const FetchError& error) { return others.any_loads(error, stop); }, stop);
    }
    return download;
}

SegmentSource::Download SegmentSource::load_segment(const Job& job, std::stop_token stop) {
    const bool self_contained = is_single_file(job.rung.representation);
    const ByteView init = self_contained ? ByteView{} : initialization(job.rung, job.watch, stop);
    const Duration offset = media_offset(job.rung.period, job.rung.representation);
    ChunkReader chunks(init, offset, job.offer);
    Request request =
        connection_.request(job.rung, kind_, job.address, job.due - (job.time - job.address.start));
    if (request.lookahead && job.watch) {
        request.lookahead->on_progress = [&job](std::size_t bytes, Duration elapsed,
                                                std::optional<std::uint64_t> expected) {
            job.watch({bytes, elapsed}, expected);
        };
    }
    request.on_progress = [&, began = WallClock::now()](ByteView body,
                                                        std::optional<std::uint64_t> expected) {
        if (job.offer) chunks.update(body);
        if (job.watch) job.watch({body.size(), WallClock::now() - began}, expected);
    };

    const std::uint64_t bytes_before = connection_.link_bytes();
    try {
        return reading(request.resource.url, [&]() -> Download {
            const Response response = connection_.get(request, stop);
            const auto& [resource, start, end] = job.address;
            if (kind_ == Kind::text) return {demux_text(init, response.body, offset), start, end};
            if (job.offer)
                return {chunks.finish(response.body),
                        start,
                        end,
                        {response.body.size(), chunks.transfer_time()}};
            // A swarm's time is for this body alone, at the rate of all tracks together.
            const std::uint64_t carried =
                request.lookahead ? response.body.size() : connection_.link_bytes() - bytes_before;
            Download download{
                demux_whole(job, init, response.body), start, end, {carried, response.elapsed}};
            keep_in_place(download.media, job.address);
            return download;
        });
    } catch (const FetchError& error) {
        if (error.cause() == FetchError::Cause::broken)
            initializations_.clear();  // the damage may be there
        throw;
    }
}

SegmentSource::Download SegmentSource::cut_from_file(const Job& job, std::stop_token stop) {
    const WallTime began = WallClock::now();
    const std::uint64_t bytes_before = connection_.link_bytes();
    Request request = connection_.request(job.rung, {});
    const std::string url = request.resource.url;
    const std::string key = url + key_of(job.rung);
    file_stop_ = std::move(stop);

    // It leaves the list while in use, so that a reader that throws is not kept.
    std::unique_ptr<OpenFile> file;
    if (const auto open = std::ranges::find(files_, key, &OpenFile::key); open != files_.end()) {
        file = std::move(*open);
        files_.erase(open);
    }
    FileReader::Cut cut = reading(url, [&] {
        const auto get = [this, request](ByteRange range) mutable {
            request.resource.range = range;
            return connection_.get(request, file_stop_);
        };
        // About a second of film to a request.
        const std::int64_t block_size =
            std::clamp<std::int64_t>(job.rung.representation.bandwidth / 8, 64 << 10, 4 << 20);
        if (!file)
            file =
                std::make_unique<OpenFile>(key, get, block_size, kind_,
                                           media_offset(job.rung.period, job.rung.representation));
        return file->reader.read(job.time);
    });
    if (files_.size() == open_files) files_.pop_front();
    files_.push_back(std::move(file));
    return {std::move(cut.media),
            cut.start,
            cut.end,
            {connection_.link_bytes() - bytes_before, WallClock::now() - began}};
}

bool SegmentSource::exists(const Rung& rung, MediaTime time, std::stop_token stop) {
    const auto probe = probe_of(connection_, rung, time);
    if (!probe) return false;
    try {
        connection_.get(*probe, stop);
        return true;
    } catch (const FetchError&) {
        return false;
    }
}

bool SegmentSource::can_initialize(const Rung& rung, std::stop_token stop) {
    try {
        initialization(rung, {}, stop);
        return true;
    } catch (const FetchError&) {
        return false;
    }
}

ByteView SegmentSource::initialization(const Rung& rung, const Watch& watch, std::stop_token stop) {
    const auto resource = initialization_of(rung.representation);
    if (!resource) return {};
    Request request = connection_.request(rung, *resource);
    for (const auto& [known, bytes] : initializations_) {
        if (known == request.resource) return bytes;
    }
    // It is too small to tell a rate, but may hang like any other.
    request.on_progress = [&, began = WallClock::now()](ByteView body,
                                                        std::optional<std::uint64_t>) {
        if (watch && body.empty()) watch({0, WallClock::now() - began}, std::nullopt);
    };
    if (initializations_.size() == cached_initializations) initializations_.pop_front();
    return initializations_.emplace_back(request.resource, connection_.get(request, stop).body)
        .second;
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
    if (abs(error + shift_) > tolerance) {
        constexpr Ticks wrap = Ticks{1} << 33;
        constexpr std::int64_t transport_clock = 90'000;
        const Duration unwrapped = to_duration(
            -wrap * std::llround(to_seconds(error) * transport_clock / wrap), transport_clock);
        shift_ = abs(error + unwrapped) <= tolerance ? unwrapped : -error;
    }
    media.video.shift(shift_);
    media.audio.shift(shift_);
}

}  // namespace tutti::dash
