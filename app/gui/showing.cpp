#include "app/gui/showing.h"

#include "base/text.h"
#include "dash/manifest/selection.h"

namespace tutti::app::gui {
namespace {

player::Size largest_picture(const dash::Manifest& manifest, const dash::Preferences& preferences) {
    const dash::AdaptationSet* video = dash::select(manifest.periods.front(), preferences).video;
    if (video == nullptr) return {};
    const dash::Representation& top = video->representations.back();
    return {static_cast<int>(std::lround(top.width * std::clamp(top.pixel_aspect, 0.1, 10.0))),
            top.height};
}

}  // namespace

Showing::Showing(std::shared_ptr<Session> session, Surface& surface, Notices& notices,
                 const Navigation& navigation)
    : session_(std::move(session)),
      surface_(surface),
      theatre_(*session_, notices, navigation),
      first_comfort_(session_->snapshot().comfort) {
    const auto viewer = session_->viewer();
    if (viewer)
        surface_.window().suit(
            largest_picture(*viewer->manifest(), session_->options().stream.preferences));
    if (viewer) viewer->set_window(surface_.window().pixels());
    if (session_->venue() != nullptr && session_->options().osd) theatre_.show_invite();
    session_->begin();
    surface_.window().show();
    update(WallClock::now());
}

Showing::~Showing() {
    surface_.clear_picture();
    surface_.window().set_title("Tutti");
    surface_.window().hide_pointer(false);
    surface_.window().keep_screen_awake(false);
}

void Showing::update(WallTime now) {
    player::Window& window = surface_.window();
    session_->update();
    theatre_.observe(now, window.is_fullscreen());
    const Scene& scene = theatre_.scene();
    if (scene.viewer != shown_.lock()) turn_to(scene.viewer);
    if (scene.viewer) {
        if (shows_own_film_) note_progress(scene.snapshot);
        scene.viewer->set_window(window.pixels());
        if (const auto picture = scene.viewer->player().take_picture(now)) {
            picture_time_ = picture->time;
            surface_.set_picture(*picture);
        }
    }
    window.set_title(title());
    window.hide_pointer(theatre_.hides_pointer(now));
    window.keep_screen_awake(scene.viewer && !scene.snapshot.paused && !scene.snapshot.failure &&
                             scene.snapshot.player.phase != player::Phase::ended);
}

void Showing::turn_to(const std::shared_ptr<Viewer>& viewer) {
    surface_.clear_picture();
    shown_ = viewer;
    const auto url = viewer ? session_->own_source() : std::nullopt;
    shows_own_film_ = url.has_value();
    if (url)
        watched_.push_back(
            {dash::is_file(*url) ? dash::path_of_file_url(*url) : *url, session_->title()});
}

void Showing::note_progress(const Snapshot& snapshot) {
    const dash::Extent& extent = snapshot.extent;
    if (extent.live || extent.last == forever) return;
    watched_.back().position = std::max<Duration>(0s, snapshot.player.position - extent.first);
    watched_.back().length = extent.last - extent.first;
}

player::Overlay Showing::overlay(WallTime now) const {
    const Scene& scene = theatre_.scene();
    player::Overlay overlay{.taken_width =
                                surface_.in_pixels(theatre_.taken_width(surface_.width()))};
    if (!scene.viewer || theatre_.hides_subtitles()) return overlay;
    const player::SubtitleTrack& subtitles = scene.viewer->subtitles();
    const MediaTime position = scene.snapshot.player.position;
    overlay.script = subtitles.script();
    if (overlay.script.empty()) {
        overlay.text = subtitles.at(position);
        if (!overlay.text.empty())
            overlay.covered_height = surface_.in_pixels(theatre_.covered_height(now));
    } else {
        // A script may animate, so it moves with the pictures if there are any.
        overlay.script_time =
            (scene.snapshot.totals.height > 0 ? picture_time_ : position).time_since_epoch();
    }
    return overlay;
}

WallTime Showing::next_update(WallTime now) const {
    // The longest that a key waits. A start is announced further ahead than either.
    const Scene& scene = theatre_.scene();
    const bool is_still =
        scene.snapshot.paused && scene.snapshot.player.phase == player::Phase::ready;
    const bool awaits_picture = scene.snapshot.player.phase == player::Phase::loading;
    const WallTime latest = now + (awaits_picture                    ? 3ms
                                   : is_still && !surface_.is_busy() ? 40ms
                                                                     : 10ms);
    const auto due = scene.viewer ? scene.viewer->player().next_picture_due() : std::nullopt;
    return std::clamp(due.value_or(latest), now + 200us, latest);
}

std::string Showing::title() const {
    const Snapshot& snapshot = theatre_.scene().snapshot;
    const MediaTime position = snapshot.player.position;
    const dash::Extent& extent = snapshot.extent;
    const ViewerOptions& options = session_->options();
    std::string title = session_->title();
    if (options.session || options.role != Role::play)
        title += fmt::format(" ({})", printable(options.name));
    std::string place = clock_text(position - extent.first);
    if (extent.live)
        place = position > extent.entry - 5s ? "live"
                                             : clock_text(extent.entry - position) + " behind live";
    title += " · " + place;
    if (snapshot.speed != 1) title += fmt::format(" · {:.2f}×", snapshot.speed);
    if (snapshot.player.phase == player::Phase::stalled) title += " · buffering";
    if (snapshot.peers > 0) title += fmt::format(" · {} watching", snapshot.peers + 1);
    return title + " · Tutti";
}

void Showing::remember(Settings& settings) const {
    const Snapshot now = session_->snapshot();
    if (now.comfort.volume != first_comfort_.volume) settings.volume = now.comfort.volume;
    if (now.comfort.sound_delay != first_comfort_.sound_delay)
        settings.sound_delay = now.comfort.sound_delay;
    for (const Recent& recent : watched_) {
        // One that was only opened keeps its earlier place.
        const auto earlier = std::ranges::find(settings.recent, recent.source, &Recent::source);
        const bool keeps_place = recent.position < 1s && earlier != settings.recent.end();
        settings.remember(keeps_place ? *earlier : recent);
    }
}

}  // namespace tutti::app::gui
