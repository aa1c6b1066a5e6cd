#pragma once

#include <optional>
#include <string>

#include "amp/method.h"
#include "app/viewer/tracks.h"
#include "dash/stream.h"
#include "player/window/window.h"
#include "sync/address.h"
#include "sync/agreement/coarse.h"

namespace tutti::app {

enum class Output {
    desktop,   // a window and the speakers
    headless,  // neither, in real time
    untimed,   // neither, as fast as the film decodes
};

enum class Role {
    play,  // the source, alone or with those who have the same key
    host,  // the source, for those who get the invite
    join,  // the source is an invite
};

/// How the user is asked for consent.
enum class Asking { in_window, by_message, impossible };

struct ViewerOptions {
    Role role = Role::play;
    std::string source;
    std::optional<std::string> session;
    std::string server;
    /// For when none is named and the manifest's host keeps no sessions.
    std::string spare_server;
    std::string name;
    bool join_only = false;
    std::optional<sync::Address> stun;
    bool map_port = false;
    /// In bit/s.
    std::optional<double> upload_limit;

    // For a host without a server. A public port of 0 is the one that it listens on.
    std::optional<sync::Address> listen;
    std::optional<sync::Address> public_address;
    /// The source is a camera, screen or pipe.
    bool live = false;
    std::string live_sound;

    /// A new room waits for a viewer who keeps stalling.
    bool waits = false;
    /// Only the host, and those they appoint, may steer.
    bool restricts = false;
    /// Whether chat lines are among the messages.
    bool tells_chat = true;
    /// From the film's start, or from the oldest part of a live stream.
    std::optional<Duration> start;
    bool paused = false;
    sync::CoarseStrategy coarse = sync::CoarseStrategy::average;
    amp::Method method = amp::Method::dynamic;
    amp::Limits limits;
    std::optional<Duration> buffer;  // none: what suits the source
    dash::StreamOptions stream;
    TrackRequest tracks;  // already part of the stream's preferences
    std::string subtitle_file;

    Output output = Output::desktop;
    std::optional<int> volume;
    std::optional<Duration> audio_delay;
    player::WindowOptions window;
    bool osd = true;
    Asking asking = Asking::by_message;
    player::Decoding decoding = player::Decoding::software;
};

}  // namespace tutti::app
