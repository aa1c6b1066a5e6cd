#include "app/session/stage.h"

#include <cmath>

#include "base/text.h"

namespace tutti::app {

void Stage::set_first(Source source) {
    source_ = first_ = std::move(source);
    change([this](Scene& scene) {
        scene.title = first_.title;
        scene.url = first_.url;
        scene.is_opening = true;
    });
}

void Stage::open_first(const std::stop_token& stop) {
    fence_ = fence_for(first_.url);
    try {
        const auto viewer = open_(0, first_.url, fence_, stop);
        viewer->set_comfort(scene().comfort);
        change([&](Scene& scene) {
            scene.viewer = viewer;
            scene.is_opening = false;
        });
    } catch (const Error&) {
        if (!fence_ || !fence_->stopped()) throw;
    }
}

void Stage::begin(sync::Room& room) {
    room_ = &room;
    if (const auto viewer = scene().viewer) viewer->begin(room, 0);
    update();
}

void Stage::update() {
    const sync::Room::Programme programme = room_->programme();
    if (retries_.exchange(false) || programme.current != scene().item) turn_to(programme.current);
    if (!source_ && programme.item) {
        source_ = {programme.item->url, printable(programme.item->title)};
        change([this](Scene& scene) {
            scene.title = source_->title;
            scene.url = source_->url;
        });
    }
    take_answer();

    const Scene now = scene();
    if (const auto host = fence_ ? fence_->stopped() : std::nullopt) {
        ask(*host);
    } else if (attempt_) {
        if (attempt_->result.wait_for(0s) == std::future_status::ready) finish_opening();
    } else if (now.is_opening && source_) {
        start_opening();
    } else if (now.viewer && !now.problem) {
        if (const auto failure = now.viewer->snapshot().failure) fail(*failure);
    }
}

void Stage::vouch_for(const std::string& url) {
    const std::scoped_lock lock(mutex_);
    own_urls_.insert(url);
}

void Stage::answer(bool consents) {
    const std::scoped_lock lock(mutex_);
    if (!scene_.asks_consent) throw Error("nothing is waiting for your consent");
    scene_.asks_consent.reset();
    scene_.is_opening = consents;
    answer_ = consents;
}

void Stage::retry() {
    if (!scene().problem) throw Error("nothing has failed");
    retries_ = true;
}

void Stage::set_comfort(const Comfort& comfort) {
    change([&](Scene& scene) {
        scene.comfort = comfort;
        if (scene.viewer) scene.viewer->set_comfort(comfort);
    });
}

Stage::Scene Stage::scene() const {
    const std::scoped_lock lock(mutex_);
    return scene_;
}

void Stage::turn_to(sync::ItemId item) {
    clear();
    source_ = item == 0 ? std::optional(first_) : std::nullopt;
    const std::scoped_lock lock(mutex_);
    answer_.reset();
    scene_ = {.item = item,
              .title = source_ ? source_->title : "",
              .url = source_ ? source_->url : "",
              .is_opening = true,
              .earlier = scene_.earlier,
              .comfort = scene_.comfort};
}

std::shared_ptr<Fence> Stage::fence_for(const std::string& url) const {
    const std::scoped_lock lock(mutex_);
    if (own_urls_.contains(url)) return nullptr;
    // As the viewer will read it, which takes what is no proper URL for a path.
    const std::string read = dash::url_of_source(url);
    if (!dash::is_http(read) && !dash::is_hosted(read))
        throw Error("the room names a film that is neither on the web nor the host's");
    return std::make_shared<Fence>(trust_);
}

void Stage::start_opening() {
    try {
        fence_ = fence_for(source_->url);
    } catch (const Error& error) {
        return fail(error.what());
    }
    std::packaged_task task(
        [this, item = scene().item, url = source_->url,
         fence = fence_](const std::stop_token& stop) { return open_(item, url, fence, stop); });
    attempt_ = std::make_shared<Attempt>();
    attempt_->result = task.get_future();
    attempt_->thread = std::jthread(std::move(task));
}

void Stage::finish_opening() {
    std::shared_ptr<Viewer> viewer;
    try {
        viewer = std::exchange(attempt_, nullptr)->result.get();
    } catch (const std::exception& error) {
        // If it was the fence, the next update asks.
        if (!fence_ || !fence_->stopped()) fail(error.what());
        return;
    }
    present(*viewer);
    change([&](Scene& scene) {
        scene.viewer = viewer;
        scene.is_opening = false;
    });
}

void Stage::present(Viewer& viewer) {
    const sync::ItemId item = scene().item;
    room_->report_film(item, viewer.film(), viewer.film_start());
    viewer.set_comfort(scene().comfort);
    viewer.begin(*room_, item);
    if (item == 0) return;
    notify_(fmt::format("now playing {}", source_->title));

    // The room has turned to position 0, which a live stream, for one, does not have.
    const auto state = room_->view().state;
    if (state->film.item() != item || state->position >= viewer.film_start()) return;
    try {
        room_->steer(sync::SeekTo{viewer.start_position()});
    } catch (const Error&) {
        // Someone who may steer will.
    }
}

void Stage::ask(const std::string& host) {
    clear();
    asked_about_ = host;
    const std::string name = printable(host, most_title_bytes);
    if (asking_ == Asking::impossible) {
        return fail(fmt::format(
            "the film leads to {}, on this machine or in a private network; that needs your "
            "consent, which takes the window's controls or --ipc",
            name));
    }
    change([&](Scene& scene) {
        scene.is_opening = false;
        scene.problem.reset();
        scene.asks_consent = name;
    });
    if (asking_ == Asking::in_window) return;
    notify_(fmt::format(
        R"(the film leads to {}, on this machine or in a private network; that needs your consent, )"
        R"(which {{"command":"consent","given":true}} gives through --ipc)",
        name));
}

void Stage::take_answer() {
    std::unique_lock lock(mutex_);
    const std::optional<bool> consents = std::exchange(answer_, std::nullopt);
    lock.unlock();
    if (!consents) return;
    if (*consents) {
        trust_.hosts.insert(asked_about_);
    } else {
        fail(fmt::format("you chose not to contact {}", asked_about_));
    }
}

void Stage::fail(const std::string& problem) {
    const Scene before = scene();
    const std::string text = printable(problem);
    room_->report_failure(before.item);
    change([&](Scene& scene) {
        scene.is_opening = false;
        scene.problem = text;
    });
    // A film that breaks off with none to follow is the session's own failure, and told as that.
    if (!before.viewer || room_->programme().has_more)
        notify_(fmt::format("cannot play {}: {}", before.title, text));
}

void Stage::clear() {
    fence_.reset();
    if (attempt_) attempt_->thread.request_stop();
    std::shared_ptr<Viewer> viewer = scene().viewer;
    if (viewer) {
        viewer->end();
        const Snapshot last = viewer->snapshot();
        change([&](Scene& scene) {
            scene.viewer.reset();
            scene.earlier = with_counters_of(scene.earlier, last);
        });
    }
    undertaker_.add([viewer = std::move(viewer), attempt = std::move(attempt_)](const auto&) {});
}

void Stage::change(const std::function<void(Scene&)>& how) {
    const std::scoped_lock lock(mutex_);
    how(scene_);
}

Snapshot with_counters_of(const Snapshot& earlier, Snapshot snapshot) {
    if (earlier.totals.pictures > 0) {
        const auto before = static_cast<double>(earlier.totals.pictures);
        snapshot.mean_quality =
            std::lerp(snapshot.mean_quality, earlier.mean_quality,
                      before / (before + static_cast<double>(snapshot.totals.pictures)));
    }
    snapshot.totals.pictures += earlier.totals.pictures;
    snapshot.totals.sound += earlier.totals.sound;
    snapshot.totals.stalls += earlier.totals.stalls;
    snapshot.switches += earlier.switches;
    snapshot.jumps += earlier.jumps;
    snapshot.plans += earlier.plans;
    snapshot.downloaded_bytes += earlier.downloaded_bytes;
    return snapshot;
}

}  // namespace tutti::app
