#include <unistd.h>

#include "app/commands.h"
#include "app/console.h"
#include "dash/pack/destination.h"
#include "dash/pack/manifest_writer.h"

namespace tutti::app {
namespace {

using namespace dash::pack;

/// On a terminal, one line that is rewritten. Elsewhere, few enough lines for a log.
class ProgressLine {
public:
    ProgressLine() = default;
    ProgressLine(const ProgressLine&) = delete;
    ProgressLine& operator=(const ProgressLine&) = delete;
    ~ProgressLine() { erase(); }

    void show(double share) {
        const WallTime now = WallClock::now();
        // Opening the input is no measure of the pace, so that counts from the first report.
        if (!start_ && share > 0) start_ = {now, share};
        if (!start_ || share <= start_->share) return;
        const bool is_due =
            on_terminal_ ? now >= shown_.time + terminal_interval
                         : share >= shown_.share + log_step || now >= shown_.time + log_interval;
        if (!is_due) return;
        shown_ = {now, share};

        const Duration left = scaled(now - start_->time, (1 - share) / (share - start_->share));
        const std::string text = fmt::format("packing: {:2.0f} %, {} left", std::floor(100 * share),
                                             clock_text(ceil<std::chrono::seconds>(left)));
        if (on_terminal_) {
            erase();
            std::fputs(text.c_str(), stderr);
        } else {
            tell(text);
        }
    }

    /// Makes room for a message.
    void erase() const {
        if (on_terminal_) std::fputs("\r\x1B[K", stderr);
    }

private:
    struct Point {
        WallTime time;
        double share = 0;
    };

    static constexpr Duration terminal_interval = 250ms;
    static constexpr Duration log_interval = 1min;
    static constexpr double log_step = 0.1;

    bool on_terminal_ = isatty(STDERR_FILENO) != 0;
    std::optional<Point> start_;
    Point shown_{WallClock::now()};
};

std::string describe(const Track& track, std::size_t index) {
    const Rendition& rendition = track.renditions[index];
    const std::string what =
        track.kind == dash::Kind::video
            ? fmt::format("{}x{}", rendition.picture.width, rendition.picture.height)
            : track.labels.language;
    return fmt::format("{:8} {:>9} {:>6} kbit/s  {}", rendition.id, what,
                       (bandwidth_of(track, index) + 999) / 1000, rendition.codecs);
}

std::vector<Track> pack_with_progress(const Request& request, std::stop_token stop) {
    ProgressLine progress;
    const auto notify = [&progress](const std::string& message) {
        progress.erase();
        tell(message);
    };
    return pack(
        request, [&progress](double share) { progress.show(share); }, notify, stop);
}

}  // namespace

void run(const Pack& command, std::stop_token stop) {
    for (const Track& track : pack_with_progress(command.request, stop)) {
        for (std::size_t index = 0; index < track.renditions.size(); ++index)
            tell(describe(track, index));
    }
    print_line(command.request.folder / manifest_name);
}

}  // namespace tutti::app
