// What an origin sends, or a film's files hold.

#include <algorithm>

#include "base/encoding.h"
#include "base/text.h"
#include "dash/manifest/locate.h"
#include "dash/manifest/parser.h"
#include "dash/manifest/playability.h"
#include "dash/manifest/selection.h"
#include "dash/manifest/tiles.h"
#include "dash/media/file_reader.h"
#include "dash/media/layers.h"
#include "dash/media/segment_index.h"
#include "dash/media/superframe.h"
#include "dash/pack/cue.h"
#include "player/subtitles/ass.h"
#include "player/subtitles/subtitle_file.h"
#include "tests/fuzz/targets.h"

namespace tutti::fuzz {
namespace {

using namespace dash;

ByteView from_offset(ByteView file, std::uint64_t offset) {
    return file.subspan(std::min(offset, file.size()));
}

class FileInMemory final : public ByteSource {
public:
    explicit FileInMemory(ByteView bytes) : bytes_(bytes) {}

    std::optional<std::uint64_t> size() const noexcept override { return bytes_.size(); }
    ByteView read_at(std::uint64_t offset) override { return from_offset(bytes_, offset); }

private:
    ByteView bytes_;
};

/// Goes from segment to segment as a loader does, which would never end if one led nowhere.
void walk(const Period& period, const Representation& rung, MediaTime time) {
    constexpr MediaTime farthest{140 * 365 * 24h};
    for (int step = 0; step < 4 && time < farthest; ++step) {
        const auto found = unless_refused([&] { return locate(period, rung, time); });
        if (!found || !*found) return;
        const auto& [resource, start, end] = **found;
        require(end > time, "a segment ends after the time that it was found for");
        require(start <= end && start < period.end,
                "a segment starts before it and its period end");
        if (const auto& range = resource.range; range && range->last)
            require(range->first <= *range->last, "a byte range is not empty");
        time = end;
    }
}

void play(const Period& period, const Preferences& preferences) {
    const Selection selection = select(period, preferences);
    for (const Kind kind : {Kind::video, Kind::audio, Kind::text}) {
        const AdaptationSet* set = selection.of(kind);
        if (set == nullptr) continue;
        const auto rungs = playable_rungs(*set, preferences.keys);
        require(set->kind == kind && !rungs.empty(), "a selected set can be played");
        for (const Representation* rung : rungs) {
            unless_refused([&] { return initialization_of(*rung); });
            walk(period, *rung, period.start);
            walk(period, *rung, period.start + 1h);
        }
    }
}

void show_thumbnail(const Manifest& manifest, MediaTime time) {
    const auto tile = tile_at(manifest, time);
    if (!tile) return;
    const auto [columns, rows] = *tile->representation->tiling;
    require(std::cmp_less(tile->index, std::int64_t{columns} * rows), "a tile is on its sheet");
}

void show(const std::vector<player::Cue>& cues) {
    for (const player::Cue& cue : cues) {
        const std::string event = player::ass_text(cue);
        require(is_utf8(event), "a cue is UTF-8");
        require(event.find_first_of("\r\n") == std::string::npos, "a cue is one ASS event");
    }
}

std::vector<player::Cue> cues_in_segment(ByteView bytes, std::int64_t timestamp) {
    Segment segment{.start = MediaTime{10s}, .end = MediaTime{20s}, .media_offset = -1s};
    AVPacket& packet = *segment.samples.packets.emplace_back(packet_of(bytes));
    packet.pts = timestamp;
    packet.duration = Duration{10s}.count();
    return player::cues_of(segment);
}

/// Each packet is its size (1 byte) and its bytes.
Samples read_layer(ByteReader& reader, std::size_t pictures) {
    Samples layer;
    while (layer.packets.size() < pictures)
        layer.packets.emplace_back(packet_of(reader.take(reader.read<std::uint8_t>())))->pts = 0;
    return layer;
}

}  // namespace

/// What follows a zero byte is the document that every link leads to.
void manifest(ByteView input) {
    const std::string_view text = as_text(input).substr(0, as_text(input).find('\0'));
    const ByteView linked = from_offset(input, text.size() + 1);
    const auto fetch = [linked](const Request& request) {
        require(!request.may_read_files, "a remote manifest links to no local file");
        return Response{{linked.begin(), linked.end()}, request.resource.url};
    };
    const auto parsed =
        unless_refused([&] { return parse_manifest(text, "https://origin.test/a/b.mpd", fetch); });
    if (!parsed) return;

    obstacle(*parsed, {});
    MediaTime covered;
    for (const Period& period : parsed->periods) {
        require(covered <= period.start && period.start <= period.end, "periods are in order");
        require(!period.local, "a remote manifest may name no local file");
        covered = period.end;
        play(period, {});
        play(period, {.audio = {{"de"}}, .text = {{"en-GB"}}, .subtitles = Subtitles::on});
        show_thumbnail(*parsed, period.start + 1s);
    }
}

void sidx(ByteView input) {
    const auto read = [input](std::uint64_t offset, std::uint64_t size) {
        const ByteView rest = from_offset(input, offset);
        const ByteView part = rest.first(std::min(size, rest.size()));
        return Bytes(part.begin(), part.end());
    };
    for (const Addressing& file :
         {Addressing{.presentation_offset = 5}, Addressing{.index_range = ByteRange{8}}}) {
        const auto index = unless_refused([&] { return read_segment_index(file, read); });
        if (!index || !*index) continue;
        walk({}, {.addressing = **index}, MediaTime{});
        walk({}, {.addressing = **index}, MediaTime{1h});
    }
}

/// FFmpeg parses a WebM file's cues. Ours is the seeking and cutting by what it makes of them.
void cues(ByteView input) {
    if (!as_text(input).starts_with("\x1A\x45\xDF\xA3")) return;
    FileInMemory file(input);
    unless_refused([&] {
        FileReader reader(file, Kind::video, 1s);
        for (const MediaTime time : {MediaTime{6s}, MediaTime{1s}, MediaTime{3s}, MediaTime{1h}}) {
            const FileReader::Cut cut = reader.read(time);
            require(cut.start <= time + 1ms && time < cut.end, "a cut holds the time asked for");
        }
        return true;
    });
}

void subtitles(ByteView input) {
    const std::string text = to_utf8(as_text(input));
    require(is_utf8(text), "any text can be made UTF-8");
    // A whole document has no timestamp, and a sample of an MP4 track has.
    for (const std::int64_t timestamp : {AV_NOPTS_VALUE, Duration{10s}.count()}) {
        if (const auto found = unless_refused([&] { return cues_in_segment(input, timestamp); }))
            show(*found);
    }
    if (const auto found = unless_refused([&] { return player::words_of_script(text); }))
        show(*found);

    const std::string packed = pack::cue_from_ass(text, pack::Braces::comment).text;
    require(packed.find("\n\n") == std::string::npos && packed.find("-->") == std::string::npos,
            "an ASS event becomes one WebVTT cue");
}

/// Layers of two pictures each, from the base up.
void layers(ByteView input) {
    constexpr std::size_t pictures = 2;
    ByteReader reader(input);
    auto segment =
        std::make_shared<const Segment>(Segment{.samples = read_layer(reader, pictures)});
    std::vector<SegmentPtr> stack{segment};
    while (!reader.rest().empty()) {
        Samples layer = read_layer(reader, pictures);
        if (!fits_onto(*segment, layer)) continue;
        segment = std::make_shared<const Segment>(with_layer(segment, std::move(layer)));
        stack.push_back(segment);
    }
    if (stack.size() == 1) return;

    const SegmentPtr whole = joined(segment);
    for (std::size_t picture = 0; picture < pictures; ++picture) {
        const auto frames_of = [picture](const SegmentPtr& each) {
            return split_superframe(bytes_of(*each->samples.packets.at(picture)));
        };
        std::vector<ByteView> frames;
        for (const SegmentPtr& layer : stack)
            std::ranges::copy(frames_of(layer), std::back_inserter(frames));
        require(std::ranges::equal(frames_of(whole), frames, std::ranges::equal),
                "a joined picture is its layers' frames, in order");
    }
}

}  // namespace tutti::fuzz
