#include "dash/pack/webvtt_muxer.h"

#include <algorithm>
#include <set>

namespace tutti::dash::pack {
namespace {

using std::chrono::milliseconds;

constexpr std::uint32_t track_id = 1;
constexpr std::size_t box_header_size = 8;

void append(Bytes& bytes, ByteView more) {
    bytes.insert(bytes.end(), more.begin(), more.end());
}

template <typename... Integers>
Bytes words(Integers... values) {
    Bytes bytes;
    (append_big_endian(bytes, static_cast<std::uint32_t>(values)), ...);
    return bytes;
}

Bytes zero_words(std::size_t count) {
    return Bytes(4 * count);
}

template <typename... Parts>
Bytes box(std::string_view type, const Parts&... parts) {
    Bytes bytes = words((box_header_size + ... + parts.size()));
    append(bytes, as_bytes(type));
    (append(bytes, parts), ...);
    return bytes;
}

/// A sample holds all the cues that are on show for its whole time.
Bytes sample_at(std::span<const Cue* const> cues, milliseconds time) {
    Bytes sample;
    for (const Cue* cue : cues) {
        if (round<milliseconds>(cue->start) > time || round<milliseconds>(cue->end) <= time)
            continue;
        const Bytes settings =
            cue->settings.empty() ? Bytes() : box("sttg", as_bytes(cue->settings));
        append(sample, box("vttc", settings, box("payl", as_bytes(cue->text))));
    }
    return sample.empty() ? box("vtte") : sample;
}

}  // namespace

// The fields are those of ISO/IEC 14496-12, section 8. A full box begins with a word of version
// and flags, and the headers go on with two dates, which are left zero.
Bytes webvtt_initialization() {
    constexpr std::uint32_t unity = 0x10000;  // 1 in 16.16 bits
    constexpr std::uint32_t full_volume = 0x1000000;
    constexpr std::uint32_t enabled_and_in_movie = 3;
    constexpr std::uint32_t undetermined_language = 0x55C40000;
    constexpr std::uint32_t data_in_same_file = 1;
    const Bytes identity = words(unity, 0, 0, 0, unity, 0, 0, 0, 0x40000000);

    const Bytes sample_table = box(
        "stbl", box("stsd", words(0, 1), box("wvtt", words(0, 1), box("vttC", as_bytes("WEBVTT")))),
        box("stts", zero_words(2)), box("stsc", zero_words(2)), box("stsz", zero_words(3)),
        box("stco", zero_words(2)));
    const Bytes data = box("dinf", box("dref", words(0, 1), box("url ", words(data_in_same_file))));
    const Bytes media =
        box("mdia", box("mdhd", zero_words(3), words(webvtt_timescale, 0, undetermined_language)),
            box("hdlr", zero_words(2), as_bytes("text"), zero_words(4)),
            box("minf", box("nmhd", zero_words(1)), data, sample_table));
    const Bytes track_header = box("tkhd", words(enabled_and_in_movie, 0, 0, track_id),
                                   zero_words(6), identity, zero_words(2));
    const Bytes movie_header =
        box("mvhd", zero_words(3), words(webvtt_timescale, 0, unity, full_volume, 0, 0), identity,
            zero_words(6), words(track_id + 1));

    Bytes bytes = box("ftyp", as_bytes("iso6"), words(0), as_bytes("iso6dash"));
    append(bytes, box("moov", movie_header, box("trak", track_header, media),
                      box("mvex", box("trex", words(0, track_id, 1), zero_words(3)))));
    return bytes;
}

Bytes webvtt_segment(std::span<const Cue> cues, milliseconds start, milliseconds end,
                     std::uint32_t number) {
    std::vector<const Cue*> shown;
    // FFmpeg ends a film where the last sample of any track begins, so one begins at the very end.
    std::set<milliseconds> changes{end - 1ms, end};
    for (const Cue& cue : cues) {
        if (cue.end <= start || cue.start >= end) continue;
        shown.push_back(&cue);
        for (const Duration time : {cue.start, cue.end})
            changes.insert(std::clamp(round<milliseconds>(time), start, end));
    }
    changes.erase(start);

    Bytes samples;
    Bytes table;
    for (milliseconds from = start; const milliseconds until : changes) {
        const Bytes sample = sample_at(shown, from);
        append(samples, sample);
        append(table, words((until - from).count(), sample.size()));
        from = until;
    }

    const auto header = [&](std::size_t samples_offset) {
        constexpr std::uint32_t offsets_from_moof = 0x20000;
        constexpr std::uint32_t with_64_bit_time = 0x1000000;
        constexpr std::uint32_t with_offset_durations_and_sizes = 0x301;
        return box(
            "moof", box("mfhd", words(0, number)),
            box("traf", box("tfhd", words(offsets_from_moof, track_id)),
                box("tfdt", words(with_64_bit_time, start.count() >> 32, start.count())),
                box("trun", words(with_offset_durations_and_sizes, changes.size(), samples_offset),
                    table)));
    };
    Bytes bytes = header(header(0).size() + box_header_size);
    append(bytes, box("mdat", samples));
    return bytes;
}

}  // namespace tutti::dash::pack
