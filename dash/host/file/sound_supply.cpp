#include "dash/host/file/sound_supply.h"

#include <algorithm>

#include <fmt/core.h>

#include "dash/host/file/matroska.h"
#include "dash/pack/sound_track.h"

namespace tutti::dash::host {
namespace {

constexpr Duration sound_segment_length = 4s;
/// Matroska spends about six bytes on each of some fifty frames a second, and more on its header.
constexpr std::int64_t framing_rate = 4000;
/// How much sound on either side of a segment lets decoder and encoder settle.
constexpr Duration overlap = 500ms;
constexpr Duration longest_packet = 2s;

}  // namespace

void SoundSupply::check(const AVStream& stream) {
    pack::open_decoder(stream);
}

SoundSupply::SoundSupply(Source& source, const Outline& outline, const AVStream& stream,
                         pack::Labels labels)
    : source_(source),
      stream_(stream.index),
      codec_(codec_of(stream)),
      borders_(even_borders(sound_segment_length, outline.length)),
      track_{Kind::audio, std::move(labels)} {
    const auto copied = copied_codecs(*codec_);
    const pack::CodecParameters served = copied ? codec_of(stream) : make_encoder().parameters();
    pack::Rendition rendition =
        matroska_rendition(fmt::format("audio-{}", stream_), borders_, served->sample_rate);
    rendition.codecs = copied.value_or("mp4a.40.2");
    rendition.channels = served->ch_layout.nb_channels;
    rendition.bandwidth =
        (copied ? outline.sound_rates.at(stream_) : served->bit_rate) + framing_rate;
    track_.renditions = {std::move(rendition)};
}

Bytes SoundSupply::segment(const std::string& /*id*/, std::size_t index, std::stop_token stop) {
    if (copied_codecs(*codec_)) {
        std::vector<Packet> packets = copy(open_span(borders_, index), stop);
        if (!packets.empty()) return matroska_segment(*codec_, std::move(packets));
    }
    // A segment may not be empty, so where a track has nothing this makes silence.
    return encode({borders_[index], borders_[index + 1]}, stop);
}

/// Uncompressed sound has no frames, and a demuxer begins its packets wherever a seek has landed.
/// So that is cut at the very sample.
std::vector<Packet> SoundSupply::copy(Span span, std::stop_token stop) {
    const int sample_size =
        av_get_exact_bits_per_sample(codec_->codec_id) / 8 * codec_->ch_layout.nb_channels;
    if (sample_size == 0) return source_.packets(stream_, span, std::move(stop));

    std::vector<Packet> kept;
    for (const Packet& packet :
         source_.packets(stream_, {span.start - longest_packet, span.end}, std::move(stop))) {
        const auto samples_until = [&](Duration time) {
            return std::clamp<Ticks>(to_ticks(time - time_of(*packet), codec_->sample_rate), 0,
                                     packet->size / sample_size);
        };
        const Ticks first = samples_until(span.start);
        const Ticks count = samples_until(span.end) - first;
        if (count == 0) continue;
        Packet part = packet_of(
            {packet->data + first * sample_size, static_cast<std::size_t>(count * sample_size)});
        part->pts = packet->pts + to_duration(first, codec_->sample_rate).count();
        part->flags = AV_PKT_FLAG_KEY;
        kept.push_back(std::move(part));
    }
    return kept;
}

pack::Encoder SoundSupply::make_encoder() const {
    const Frame model(av_frame_alloc());
    model->sample_rate = codec_->sample_rate;
    // A broadcast does not describe a track that begins late.
    const int channels = codec_->ch_layout.nb_channels;
    av_channel_layout_default(&model->ch_layout, channels > 0 ? channels : 2);
    return pack::aac_encoder(*model);
}

/// Frames lie on one grid for the whole film, so those of separate segments fit together.
Bytes SoundSupply::encode(Span span, std::stop_token stop) {
    pack::Encoder encoder = make_encoder();
    const AVCodecContext& context = encoder.context();
    const Ticks first_sample = to_ticks(span.start - overlap, context.sample_rate) /
                               context.frame_size * context.frame_size;
    const Duration origin = to_duration(first_sample, context.sample_rate);

    std::vector<Packet> encoded;
    const auto keep = [&](Packet packet) {
        packet->pts += first_sample;
        av_packet_rescale_ts(packet.get(), context.time_base, film_time_base);
        if (time_of(*packet) >= span.start && time_of(*packet) < span.end)
            encoded.push_back(std::move(packet));
    };
    pack::SoundConverter converter(context,
                                   [&](Frame sound) { encoder.encode(sound.get(), keep); });
    const auto convert = [&](Frame sound) { converter.add(*sound); };
    auto decoder = source_.inspect(
        stream_, [&](const AVStream& stream) { return pack::StreamDecoder(stream, origin); });
    for (const Packet& packet :
         source_.packets(stream_, {origin - overlap, span.end + overlap}, std::move(stop)))
        decoder.decode(packet.get(), convert);
    decoder.decode(nullptr, convert);
    converter.finish(span.end + overlap - origin);
    encoder.encode(nullptr, keep);
    return matroska_segment(*encoder.parameters(), std::move(encoded));
}

}  // namespace tutti::dash::host
