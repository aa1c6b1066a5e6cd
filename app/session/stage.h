#pragma once

#include <future>

#include "app/session/errands.h"
#include "app/session/fence.h"
#include "app/session/source.h"
#include "app/viewer/viewer.h"

namespace tutti::app {

/// Keeps a viewer of whichever film the room is at. It opens the next one in the background, and
/// asks before it follows someone else's URL anywhere private.
class Stage {
public:
    /// The fence is null for what the user named. Throws Error, or Cancelled.
    using Open = std::function<std::shared_ptr<Viewer>(
        sync::ItemId, const std::string& url, std::shared_ptr<Fence>, const std::stop_token&)>;
    struct Scene {
        sync::ItemId item = 0;
        std::string title;
        std::string url;
        std::shared_ptr<Viewer> viewer;
        bool is_opening = false;
        std::optional<std::string> asks_consent;
        std::optional<std::string> problem;
        /// The counters of the viewers before this one.
        Snapshot earlier;
        Comfort comfort;
    };

    Stage(Open open, Notify notify, Asking asking)
        : open_(std::move(open)), notify_(std::move(notify)), asking_(asking) {}

    // Before begin().
    void trust(Reach place) { trust_.places.insert(place); }
    /// Names the film that the room began with.
    void set_first(Source source);
    /// Opens it now, unless that needs consent. Throws Error, or Cancelled.
    void open_first(const std::stop_token& stop);

    // For the main thread. The room must outlive the stage.
    void begin(sync::Room& room);
    void update();

    // For any thread.
    /// The user has named this URL, so it may lead anywhere.
    void vouch_for(const std::string& url);
    /// Throws Error if nothing was asked.
    void answer(bool consents);
    /// Throws Error if nothing has failed.
    void retry();
    void set_comfort(const Comfort& comfort);
    Scene scene() const;

private:
    struct Attempt {
        std::future<std::shared_ptr<Viewer>> result;
        std::jthread thread;
    };

    void turn_to(sync::ItemId item);
    /// Throws Error if it may not be opened at all.
    std::shared_ptr<Fence> fence_for(const std::string& url) const;
    void start_opening();
    void finish_opening();
    void present(Viewer& viewer);
    void ask(const std::string& host);
    void take_answer();
    void fail(const std::string& problem);
    void clear();
    void change(const std::function<void(Scene&)>& how);

    const Open open_;
    const Notify notify_;
    const Asking asking_;

    // The main thread alone touches these.
    sync::Room* room_ = nullptr;
    Trust trust_;
    Source first_;
    std::optional<Source> source_;  // none until the current item has reached us
    std::shared_ptr<Fence> fence_;
    std::shared_ptr<Attempt> attempt_;
    std::string asked_about_;

    mutable std::mutex mutex_;  // guards the next three
    Scene scene_;
    std::set<std::string> own_urls_;
    std::optional<bool> answer_;

    std::atomic<bool> retries_ = false;

    /// Viewers and attempts end here, as they wait for their threads.
    Errands undertaker_;
};

/// Adds the counters of `earlier` to those of `snapshot`.
Snapshot with_counters_of(const Snapshot& earlier, Snapshot snapshot);

}  // namespace tutti::app
