#pragma once

#include <future>

#include "app/gui/file_chooser.h"
#include "app/gui/showing.h"
#include "app/gui/start_screen.h"

namespace tutti::app::gui {

/// One window, and what is in it: the start screen, a wait, a failure or a film. Main thread only.
class Desktop {
public:
    /// Is given each session before it begins. What it returns is kept until that ends.
    using Attach = std::function<std::shared_ptr<void>(Session&)>;

    /// `options` apply to all that is opened here. Throws Error if there is no display.
    Desktop(ViewerOptions options, SettingsFile& settings, Notices& notices, Notify notify,
            Attach attach = {});
    ~Desktop();

    /// Opens the options' source. If that fails and `is_fatal`, refresh() throws the Error.
    void open_source(bool is_fatal);
    void adopt(std::shared_ptr<Session> session);

    void handle(const Input& input);
    /// Returns when to call it again.
    WallTime refresh(WallTime now);
    bool wants_to_quit() const { return wants_to_quit_; }
    /// When a key or the mouse was last used in it.
    WallTime touched_at() const { return touched_at_; }
    /// Null unless a film is showing.
    Session* session() { return showing_ ? &showing_->session() : nullptr; }

private:
    /// A session that is being opened in the background.
    struct Attempt {
        ViewerOptions options;
        bool is_fatal = false;
        WallTime began;
        std::future<std::shared_ptr<Session>> result;
        std::jthread thread;
        std::optional<std::string> failure;
        std::vector<Order> orders;
    };

    void open(ViewerOptions options, bool is_fatal, std::vector<Order> orders = {});
    void open(const Navigation::Opening& opening);
    void poll_attempt();
    void close();
    void draw(Ui& ui);
    void draw_attempt(Ui& ui);
    void later(std::function<void()> action) { pending_.push_back(std::move(action)); }
    void run_pending();

    const ViewerOptions options_;
    SettingsFile& settings_;
    Notices& notices_;
    const Notify notify_;
    const Attach attach_;
    Surface surface_;
    Navigation navigation_;
    std::vector<std::function<void()>> pending_;
    bool wants_to_quit_ = false;
    WallTime touched_at_;

    std::optional<StartScreen> start_;
    std::optional<Attempt> attempt_;
    std::optional<Showing> showing_;
    std::shared_ptr<void> attachment_;
    std::optional<FileChooser> chooser_;
    /// An attempt that is cancelled ends here, as it may be waiting for a name server.
    Errands undertaker_;
};

/// Runs the windows until `carry_on` returns false or the user quits; returns false if the user
/// did.
bool run(std::span<Desktop* const> desktops, const std::function<bool()>& carry_on);

}  // namespace tutti::app::gui
