#include "dash/host/file/picture_supply.h"

#include <algorithm>
#include <numeric>

#include "base/text.h"
#include "dash/host/file/matroska.h"
#include "dash/host/file/original_picture.h"
#include "dash/media/demux.h"
#include "dash/pack/ladder.h"
#include "dash/pack/manifest_writer.h"
#include "dash/pack/segment_writer.h"

namespace tutti::dash::host {
namespace {

constexpr std::size_t most_rungs = 3;
/// A rung that needs more of the one above it helps too few links to be worth its encoding.
constexpr double largest_step = 0.6;
/// Larger pictures take more processor and memory than a host should give away.
constexpr int most_lower_pixels = 1280 * 720;
/// Matroska's own.
constexpr std::int64_t timescale = 1000;
/// Whoever seeks must wait for a whole segment. One that is both longer and larger than this is
/// too much of a wait over a network.
constexpr Duration long_segment = 20s;
constexpr std::size_t large_segment = 16 << 20;

bool key_frames_allow_copy(const Outline& outline, const FileOptions& options) {
    for (std::size_t index = 0; index < outline.sizes.size(); ++index) {
        const Duration length = outline.borders[index + 1].time - outline.borders[index].time;
        const bool is_slow =
            options.ladder && length > long_segment && outline.sizes[index] > large_segment;
        if (is_slow || outline.sizes[index] > max_segment_bytes / 2) return false;
    }
    return !outline.borders.empty();
}

std::string id_of(const pack::PictureFormat& format) {
    return fmt::format("video-{}x{}", format.width, format.height);
}

}  // namespace

PictureSupply::PictureSupply(Source& source, const Outline& outline, const FileOptions& options,
                             Notify notify)
    : source_(source),
      outline_(outline),
      notify_(std::move(notify)),
      codec_(source.inspect(source.lead(), codec_of)),
      cache_(options.cache),
      film_(cache_->enrol()) {
    const auto codecs = copied_codecs(*codec_);
    if (codecs && has_picture_times(source) && key_frames_allow_copy(outline, options)) {
        for (const Border& border : outline.borders) borders_.push_back(border.time);
        add_original(*codecs);
    } else {
        borders_ = even_borders(pack::segment_length, outline.picture_end);
        add_encoded(pack::plan_ladder(source.video()->format).back());
    }
    if (options.ladder) add_lower_rungs();
}

void PictureSupply::add_original(const std::string& codecs) {
    pack::Rendition rendition = matroska_rendition("video-original", borders_, timescale);
    rendition.codecs = codecs;
    rendition.picture = source_.video()->format;
    rendition.sizes = outline_.sizes;
    rendition.bandwidth = pack::bandwidth_of({.renditions = {rendition}}, 0);
    rungs_.push_back({std::move(rendition)});
}

void PictureSupply::add_encoded(const pack::PictureFormat& format) {
    pack::Rendition rendition = matroska_rendition(id_of(format), borders_, timescale);
    rendition.codecs = "avc1";
    rendition.picture = format;
    rendition.bandwidth = EncodedRung::bandwidth(format);
    rungs_.push_back({std::move(rendition), std::make_unique<EncodedRung>(
                                                source_, outline_.picture_end, format, *cache_)});
}

void PictureSupply::add_lower_rungs() {
    // The original counts by its mean, or a busy scene would earn it a rung that is no smaller.
    const std::size_t original_bytes =
        std::accumulate(outline_.sizes.begin(), outline_.sizes.end(), std::size_t{0});
    double above = rungs_.front().encoded
                       ? static_cast<double>(*rungs_.front().rendition.bandwidth)
                       : 8 * static_cast<double>(original_bytes) / to_seconds(outline_.length);
    std::vector<pack::PictureFormat> formats = pack::plan_ladder(source_.video()->format);
    for (formats.pop_back(); !formats.empty() && rungs_.size() < most_rungs; formats.pop_back()) {
        const pack::PictureFormat& format = formats.back();
        const auto bandwidth = static_cast<double>(EncodedRung::bandwidth(format));
        if (format.width * format.height > most_lower_pixels || bandwidth > largest_step * above)
            continue;
        add_encoded(format);
        above = bandwidth;
    }
}

pack::Track PictureSupply::offer() const {
    const std::scoped_lock lock(mutex_);
    pack::Track track{.kind = Kind::video};
    for (const Rung& rung : rungs_) {
        if (rung.is_offered) track.renditions.insert(track.renditions.begin(), rung.rendition);
    }
    return track;
}

Bytes PictureSupply::segment(const std::string& id, std::size_t index, std::stop_token stop) {
    Rung& rung = *std::ranges::find(rungs_, id, [](const Rung& each) { return each.rendition.id; });
    if (!rung.encoded) return copy(index, stop);
    try {
        Bytes bytes = encode(rung, index, stop);
        if (const auto failure = rung.encoded->poll_cache_failure();
            failure && !drop(rung, *failure))
            notify_(fmt::format("the picture is encoded anew for each request: {}", *failure));
        keep_pace(rung);
        return bytes;
    } catch (const Cancelled&) {
        keep_pace(rung);  // viewers give up on a rung that is far too slow
        throw;
    }
}

Bytes PictureSupply::copy(std::size_t index, std::stop_token stop) {
    OriginalSegment original = original_segment(source_, outline_.borders, index, std::move(stop));
    if (original.packets.empty())
        throw FetchError(FetchError::Cause::missing,
                         fmt::format("the file has no picture at {}", clock_text(borders_[index])));
    return matroska_segment(*codec_, std::move(original.packets), source_.video()->orientation);
}

Bytes PictureSupply::encode(Rung& rung, std::size_t index, std::stop_token stop) {
    const auto find_cut = [&]() -> EncodedRung::Cut {
        if (rungs_.front().encoded) return {open_span(borders_, index)};
        const OriginalSegment original = original_segment(source_, outline_.borders, index, stop);
        return {original.span, original.ends_at_key};
    };
    return rung.encoded->segment(fmt::format("{}-{}-{}", film_, rung.rendition.id, index), find_cut,
                                 stop);
}

/// Whichever rung is late, the largest goes first, as that frees the most for the others.
void PictureSupply::keep_pace(Rung& rung) {
    if (!rung.encoded->has_fallen_behind()) return;
    std::unique_lock lock(mutex_);
    if (!rung.is_offered) return;
    Rung& largest = *std::ranges::find_if(
        rungs_, [](const Rung& each) { return each.encoded && each.is_offered; });
    lock.unlock();
    drop(largest, "this machine cannot encode it fast enough");
}

/// Returns false if it is the last, which stays.
bool PictureSupply::drop(Rung& rung, std::string_view reason) {
    std::unique_lock lock(mutex_);
    if (!rung.is_offered) return true;
    if (std::ranges::count(rungs_, true, &Rung::is_offered) == 1) return false;
    rung.is_offered = false;
    lock.unlock();
    const pack::PictureFormat& format = rung.rendition.picture;
    notify_(fmt::format("the picture is no longer offered at {}x{}: {}", format.width,
                        format.height, reason));
    return true;
}

}  // namespace tutti::dash::host
