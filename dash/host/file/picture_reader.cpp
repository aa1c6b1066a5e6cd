#include "dash/host/file/picture_reader.h"

#include "base/error.h"

namespace tutti::dash::host {
namespace {

/// How much is taken from the file at a time, while no other track can be read.
constexpr Duration helping = 4s;
/// A span whose first picture comes later than this begins with the one before.
constexpr Duration noticed_gap = 250ms;
/// Pictures that have only the times of their packets come out of a decoder late, by less than
/// this.
constexpr Duration decoder_delay = 500ms;

}  // namespace

bool has_picture_times(Source& source) {
    return source.inspect(source.lead(), [&](const AVStream& stream) {
        const AVCodecParameters& codec = *stream.codecpar;
        return source.input().format().iformat->name != std::string_view("avi") ||
               codec.video_delay == 0 ||
               (codec.codec_id != AV_CODEC_ID_H264 && codec.codec_id != AV_CODEC_ID_HEVC);
    });
}

void PictureReader::read(Span span, const pack::FrameSink& sink, std::stop_token stop) {
    // A run that ends in an exception is not kept.
    std::unique_ptr<Run> run = std::move(run_);
    if (!run || run->delivered_until != span.start) {
        const Duration key =
            source_.key_before(span.start - (has_times_ ? 0s : decoder_delay), stop);
        if (!run || run->delivered_until > span.start || run->delivered_until < key) {
            const auto open = [](const AVStream& stream) {
                return pack::StreamDecoder(stream, 0s);
            };
            run = std::make_unique<Run>(Run{source_.inspect(source_.lead(), open), key});
        }
    }
    const auto advance = [&run] {
        run->shown = std::move(run->pictures.front());
        run->pictures.pop_front();
    };
    const auto deliver = [&](Duration time) {
        Frame picture(av_frame_clone(run->shown.get()));
        picture->pts = time.count();
        sink(std::move(picture));
    };
    while (next_time(*run, stop) < span.start) advance();
    if (run->shown && next_time(*run, stop) > span.start + noticed_gap) deliver(span.start);
    while (next_time(*run, stop) < span.end) {
        advance();
        deliver(Duration{run->shown->pts});
    }
    run->delivered_until = span.end;
    run_ = std::move(run);
}

/// `after_all` if no picture follows.
Duration PictureReader::next_time(Run& run, std::stop_token stop) {
    while (run.pictures.empty() && !run.has_ended) decode_more(run, stop);
    return run.pictures.empty() ? after_all : Duration{run.pictures.front()->pts};
}

void PictureReader::decode_more(Run& run, std::stop_token stop) {
    if (stop.stop_requested()) throw Cancelled();
    if (run.packets.empty() && run.read_until < after_all) {
        const Duration until = std::max<Duration>(run.read_until, 0s) + helping;
        const Span span{run.read_until, until < end_ ? until : after_all};
        for (Packet& packet : source_.packets(source_.lead(), span, stop))
            run.packets.push_back(std::move(packet));
        run.read_until = span.end;
        return;
    }
    Packet packet;
    run.has_ended = run.packets.empty();
    if (!run.has_ended) {
        packet = std::move(run.packets.front());
        run.packets.pop_front();
        if (!has_times_) packet->pts = AV_NOPTS_VALUE;
    }
    const Duration period{av_rescale_q(1, av_inv_q(source_.video()->format.rate), film_time_base)};
    run.decoder.decode(packet.get(), [&](Frame picture) {
        if (picture->pts == AV_NOPTS_VALUE)
            picture->pts = (run.last_decoded.value_or(-period) + period).count();
        if (run.last_decoded && Duration{picture->pts} <= *run.last_decoded) return;
        run.last_decoded = Duration{picture->pts};
        run.pictures.push_back(std::move(picture));
    });
}

}  // namespace tutti::dash::host
