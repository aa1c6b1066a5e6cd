// The half of Session that faces the user: what they can ask of it, and what they are shown.

#include "app/session/session.h"
#include "base/text.h"

namespace tutti::app {
namespace {

template <typename... Handlers>
struct Overloaded : Handlers... {
    using Handlers::operator()...;
};
template <typename... Handlers>
Overloaded(Handlers...) -> Overloaded<Handlers...>;

}  // namespace

void Session::carry_out(const Order& order) {
    sync::Room& room = *room_;
    const auto current = [this] {
        auto open = viewer();
        if (!open) throw Error("no film is open");
        return open;
    };
    Comfort comfort = stage_.scene().comfort;
    std::visit(
        Overloaded{
            [&](const sync::Command& command) { room.steer(command); },
            [&](const TrackRequest& request) { current()->tracks().request(request); },
            [&](const order::ChooseTrack& track) {
                current()->tracks().choose(track.kind, track.id);
            },
            [&](const order::ChooseQuality& quality) {
                current()->tracks().choose_quality(quality.id);
            },
            [&](order::SetVolume set) {
                stage_.set_comfort({std::clamp(set.percent, 0, 100), false, comfort.sound_delay});
            },
            [&](order::SetMuted set) {
                stage_.set_comfort({comfort.volume, set.muted, comfort.sound_delay});
            },
            [&](order::SetSoundDelay set) {
                comfort.sound_delay =
                    std::clamp(set.delay, Comfort::least_delay, Comfort::most_delay);
                stage_.set_comfort(comfort);
            },
            [&](order::Retry) { stage_.retry(); },
            [&](const order::Say& say) {
                if (say.text.empty()) throw Error("there is nothing to say");
                room.say(say.text);
            },
            [&](order::UndoSeek) { room.undo_seek(); },
            [&](const order::Enqueue& item) { enqueue(item.source); },
            [&](order::Dequeue dequeue) { room.dequeue(dequeue.item); },
            [&](order::PlayItem play) { room.play(play.item); },
            [&](order::CheckReady) { room.steer(sync::AskIfReady{}); },
            [&](order::SetReady set) { room.set_ready(set.ready); },
            [&](order::CallOff) { room.steer(sync::CallOff{}); },
            [&](order::Restrict restrict) { room.restrict(restrict.on); },
            [&](order::Appoint appoint) { room.appoint(appoint.who, appoint.on); },
            [&](order::StepOut step) { room.step_out(step.out); },
            [&](order::Consent consent) { stage_.answer(consent.given); },
        },
        order);
}

void Session::enqueue(const std::string& typed) {
    if (trimmed(typed).empty()) throw Error("name a film to queue");
    if (options_.output == Output::untimed) throw Error("--untimed plays one film only");
    const Source source = source_of(typed);
    const bool is_host = options_.role == Role::host;
    const bool is_file = dash::is_file(source.url);
    if (!is_file && !dash::is_http(source.url))
        throw Error("only http and https addresses, and files, can be queued");
    if (is_file && !is_host && membership_)
        throw Error("only a host can queue a file; give an http or https address");
    if (is_file && is_host) require_upload();

    stage_.vouch_for(source.url);
    // A URL waits its turn behind files that are being prepared.
    if (!is_host || (!is_file && !publisher_.is_busy())) return enqueue_as(source.url, source);
    publisher_.add([this, source](const std::stop_token& stop) {
        try {
            enqueue_as(publish(source.url, library_, notify_, stop), source);
        } catch (const Cancelled&) {
            throw;
        } catch (const std::exception& error) {
            notify_(fmt::format("cannot queue {}: {}", source.title, error.what()));
        }
    });
}

void Session::enqueue_as(const std::string& url, const Source& source) {
    const std::scoped_lock lock(mutex_);
    if (dash::is_hosted(url)) queued_files_.insert(url);
    room_->enqueue(url, source.title);
    own_sources_[url] = source.url;
}

std::optional<std::string> Session::own_source() const {
    const std::string current = url();
    const std::scoped_lock lock(mutex_);
    const auto found = own_sources_.find(current);
    return found == own_sources_.end() ? std::nullopt : std::optional(found->second);
}

std::vector<Order> Session::arrangement() const {
    std::vector<Order> orders{sync::SetSpeed{snapshot().speed}};
    if (const auto current = viewer()) {
        for (const dash::Kind kind : {dash::Kind::video, dash::Kind::audio, dash::Kind::text}) {
            const std::vector<TrackChoice> menu = current->tracks().menu(kind);
            const auto chosen = std::ranges::find_if(menu, &TrackChoice::chosen);
            if (menu.size() > 1 && chosen != menu.end())
                orders.emplace_back(order::ChooseTrack{kind, chosen->id});
        }
    }
    for (const std::string& each : room_->programme().waiting)
        orders.emplace_back(order::Enqueue{each});
    return orders;
}

/// A live source that the room has left behind is no longer the room's to read, and nor is a file
/// that is taken out of the queue unplayed.
void Session::update() {
    stage_.update();
    const std::scoped_lock lock(mutex_);
    if (queued_files_.empty() && !live_source_) return;
    const sync::Room::Programme programme = room_->programme();
    if (live_source_ && programme.rooms != 0 && programme.current != 0) {
        library_.remove(*live_source_);
        live_source_.reset();
        notify_("the live source is no longer shared");
    }
    if (programme.item) queued_files_.erase(programme.item->url);
    std::erase_if(queued_files_, [&](const std::string& url) {
        const bool is_gone =
            url != programme.rooms_url && std::ranges::count(programme.waiting, url) == 0;
        if (is_gone) library_.remove(url);
        return is_gone;
    });
}

Company Session::company() const {
    sync::Outlook outlook = room_->outlook();
    const Stage::Scene scene = stage_.scene();
    const bool has_lost_server = membership_ && !membership_->is_listed();
    // An invite ends with its host, so after the last goodbye there is no room to return to.
    const bool awaits_friends =
        options_.role == Role::join ? outlook.is_stranded : outlook.friends.empty();
    const bool is_reconnecting = outlook.is_cut_off || (awaits_friends && has_lost_server);
    return {.friends = std::move(outlook.friends),
            .chat = std::move(outlook.chat),
            .queue = std::move(outlook.queue),
            .check = std::move(outlook.check),
            .undo = std::move(outlook.undo),
            .is_shared = membership_ != nullptr,
            .is_host = options_.role == Role::host,
            .is_restricted = outlook.is_restricted,
            .may_steer = outlook.may_steer,
            .is_out = outlook.is_out,
            .is_reconnecting = is_reconnecting,
            .asks_consent = scene.asks_consent,
            .opening = scene.is_opening ? std::optional(scene.title) : std::nullopt,
            .problem = scene.problem};
}

Snapshot Session::snapshot() const {
    const Stage::Scene scene = stage_.scene();
    Snapshot snapshot{.time = WallClock::now()};
    if (scene.viewer) {
        snapshot = scene.viewer->snapshot();
    } else if (const sync::Room::View room = room_->view(); room.state) {
        snapshot.paused = room.state->paused;
        snapshot.speed = room.state->speed;
        snapshot.peers = room.others;
        snapshot.waits = room.state->waits;
        snapshot.awaited = room.awaited;
    }
    snapshot = with_counters_of(scene.earlier, std::move(snapshot));

    snapshot.comfort = scene.comfort;

    const sync::share::Swarm* swarm = room_->swarm();
    if (swarm == nullptr) return snapshot;
    const sync::share::Traffic traffic = swarm->traffic();
    snapshot.downloaded_bytes += traffic.from_host;
    snapshot.bytes_from_peers = traffic.from_friends;
    snapshot.bytes_to_peers = traffic.given;
    return snapshot;
}

bool Session::is_finished() const {
    const Stage::Scene scene = stage_.scene();
    const bool has_ended =
        scene.viewer && scene.viewer->snapshot().player.phase == player::Phase::ended;
    if ((!has_ended && !scene.problem) || publisher_.is_busy()) return false;
    const sync::Room::Programme programme = room_->programme();
    if (programme.current != scene.item || programme.has_more) return false;
    // While others watch what we could not open, they may yet queue something that we can.
    return scene.viewer || !programme.others_can_play;
}

}  // namespace tutti::app
