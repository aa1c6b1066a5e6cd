#include <string_view>

#include <SDL.h>
#include <alsa/asoundlib.h>

#include "base/error.h"
#include "player/sdl.h"
#include "player/sound/device_timing.h"
#include "player/sound/output.h"

namespace tutti::player {
namespace {

/// 43 ms: enough to ride out a busy machine, and little enough that a pause feels immediate.
constexpr Uint16 buffer_frames = 2048;

/// SDL reports no latency. This is how many buffers its back ends have queued when they call.
int buffers_queued(std::string_view driver) {
    return driver == "alsa" ? 2 : 1;
}

void ignore_alsa_error(const char*, int, const char*, int, const char*, ...) {}

class Speakers final : public SoundOutput {
public:
    Speakers(SoundFormat format, Render render)
        : format_(format), timing_(format), render_(std::move(render)) {
        const SDL_AudioSpec wanted{.freq = format.rate,
                                   .format = AUDIO_F32SYS,
                                   .channels = static_cast<Uint8>(format.channels),
                                   .samples = buffer_frames,
                                   .callback = on_callback,
                                   .userdata = this};
        SDL_AudioSpec obtained{};
        device_ =
            SDL_OpenAudioDevice(nullptr, 0, &wanted, &obtained, SDL_AUDIO_ALLOW_SAMPLES_CHANGE);
        if (device_ == 0) throw Error("{}", SDL_GetError());
        latency_ =
            buffers_queued(SDL_GetCurrentAudioDriver()) * format.duration_of(obtained.samples);
        SDL_PauseAudioDevice(device_, 0);
    }

    ~Speakers() override { SDL_CloseAudioDevice(device_); }

    bool is_lost() const override { return SDL_GetAudioDeviceStatus(device_) == SDL_AUDIO_STOPPED; }

private:
    static void on_callback(void* data, Uint8* bytes, int size) {
        auto& self = *static_cast<Speakers*>(data);
        const std::span out(reinterpret_cast<float*>(bytes),
                            static_cast<std::size_t>(size) / sizeof(float));
        const WallTime asked =
            self.timing_.on_callback(WallClock::now(), self.format_.frames_of(out.size()));
        self.render_(out, asked + self.latency_);
    }

    SdlSubsystem audio_{SDL_INIT_AUDIO};
    SoundFormat format_;
    DeviceTiming timing_;
    Render render_;
    Duration latency_{};
    SDL_AudioDeviceID device_ = 0;
};

}  // namespace

std::unique_ptr<SoundOutput> open_speakers(SoundFormat format, Render render) {
    // Without a device, ALSA prints a page of errors of its own.
    snd_lib_error_set_handler(ignore_alsa_error);
    return std::make_unique<Speakers>(format, std::move(render));
}

}  // namespace tutti::player
