#pragma once

#include "sync/outlook.h"

namespace tutti::app {

using Presence = sync::Presence;

/// Who is here, what they have said and what comes next: all that there is to show of a room.
struct Company {
    using Friend = sync::Outlook::Friend;
    using Line = sync::Outlook::Line;
    using Item = sync::Outlook::Item;
    using ReadyCheck = sync::Outlook::ReadyCheck;
    using Undo = sync::Outlook::Undo;

    std::vector<Friend> friends;
    std::vector<Line> chat;
    std::vector<Item> queue;
    std::optional<ReadyCheck> check;
    std::optional<Undo> undo;
    /// It is not a room of one.
    bool is_shared = false;
    bool is_host = false;
    bool is_restricted = false;
    /// The room. One who is out may always steer their own film.
    bool may_steer = true;
    bool is_out = false;
    /// We had friends or a server, and have lost contact.
    bool is_reconnecting = false;
    /// The name of a machine that the film would have us contact.
    std::optional<std::string> asks_consent;
    /// The title of what is being opened.
    std::optional<std::string> opening;
    /// Why the current item cannot be played.
    std::optional<std::string> problem;
};

}  // namespace tutti::app
