#include <optional>

extern "C" {
#include <libavutil/opt.h>
}

#include "dash/pack/check.h"
#include "dash/pack/filter.h"
#include "dash/pack/ladder.h"
#include "dash/pack/picture_encoder.h"
#include "dash/pack/segment_writer.h"

namespace tutti::dash::pack {
namespace {

/// Slower presets save about a tenth of the bits for several times the wait.
constexpr const char* preset = "veryfast";
/// Constant quality, so that easy scenes cost little. The budget caps the hard ones.
constexpr const char* rate_factor = "21";

void configure(AVCodecContext& encoder, const PictureFormat& format, Duration burst) {
    describe(encoder, format);
    encoder.rc_max_rate = bit_budget(format);
    encoder.rc_buffer_size = static_cast<int>(encoder.rc_max_rate * (burst / 1ms) / 1000);
    for (const auto& [name, value] : {std::pair{"preset", preset},
                                      {"crf", rate_factor},
                                      {"forced-idr", "1"},
                                      {"x264-params", "keyint=infinite:scenecut=0"}})
        check(av_opt_set(encoder.priv_data, name, value, 0), "set up the H.264 encoder");
}

class H264Ladder final : public PictureEncoder {
public:
    H264Ladder(const std::vector<PictureFormat>& formats, Duration burst) {
        for (const PictureFormat& format : formats) {
            const auto set_up = [&](AVCodecContext& encoder) { configure(encoder, format, burst); };
            rungs_.push_back({format, Encoder("libx264", set_up)});
        }
    }

    CodecParameters parameters(std::size_t rung) const override {
        return rungs_[rung].encoder.parameters();
    }

    void encode(const Picture* picture, const Sink& sink) override {
        for (std::size_t index = 0; index < rungs_.size(); ++index) {
            const auto deliver = [&](Packet packet) { sink(index, std::move(packet)); };
            if (picture != nullptr) {
                rungs_[index].encode(*picture, deliver);
            } else {
                rungs_[index].encoder.encode(nullptr, deliver);
            }
        }
    }

private:
    struct Rung {
        PictureFormat format;
        Encoder encoder;
        std::optional<Filter> scaler;

        void encode(const Picture& picture, const PacketSink& sink) {
            if (!scaler) {
                const char* range = format.colour.range == AVCOL_RANGE_JPEG ? "pc" : "tv";
                scaler.emplace(fmt::format("scale={0}:{1}:flags=bicubic:in_range={2}:out_range={2}",
                                           format.width, format.height, range),
                               picture.pixels, film_time_base);
            }
            scaler->push(&picture.pixels, [&](Frame scaled) {
                scaled->pts = picture.time;
                scaled->pict_type =
                    picture.begins_segment ? AV_PICTURE_TYPE_I : AV_PICTURE_TYPE_NONE;
                scaled->sample_aspect_ratio = format.pixel_shape;
                encoder.encode(scaled.get(), sink);
            });
        }
    };

    std::vector<Rung> rungs_;
};

}  // namespace

std::unique_ptr<PictureEncoder> h264_ladder(const std::vector<PictureFormat>& rungs) {
    return h264_ladder(rungs, segment_length);
}

std::unique_ptr<PictureEncoder> h264_ladder(const std::vector<PictureFormat>& rungs,
                                            Duration burst) {
    return std::make_unique<H264Ladder>(rungs, burst);
}

}  // namespace tutti::dash::pack
