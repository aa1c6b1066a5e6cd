#include <thread>
#include <vector>

#include "player/sound/output.h"

namespace tutti::player {
namespace {

constexpr Duration period = 20ms;
/// Like a device it has sound in hand, and like one it loses time once that has run out.
constexpr Duration latency = 60ms;

class SilentOutput final : public SoundOutput {
public:
    SilentOutput(SoundFormat format, Render render)
        : thread_([format, render = std::move(render)](std::stop_token stop) {
              const std::int64_t frames = format.frames_in(period);
              std::vector<float> discarded(format.samples_in(frames));
              WallTime due = WallClock::now();
              while (!stop.stop_requested()) {
                  if (const WallTime now = WallClock::now(); now > due + latency) due = now;
                  render(discarded, due + latency);
                  due += format.duration_of(frames);
                  std::this_thread::sleep_until(due);
              }
          }) {}

private:
    std::jthread thread_;
};

}  // namespace

std::unique_ptr<SoundOutput> open_silent_output(SoundFormat format, Render render) {
    return std::make_unique<SilentOutput>(format, std::move(render));
}

}  // namespace tutti::player
