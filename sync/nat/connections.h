#pragma once

#include <map>
#include <set>

#include "sync/nat/gateway.h"
#include "sync/overlay/overlay.h"

namespace tutti::sync {

/// Says in plain words how each friend is connected, or why not.
class ConnectionNotices {
public:
    std::vector<std::string> poll(WallTime now, const Overlay& overlay, const Gateway& gateway);

private:
    struct Story {
        bool direct = false;
        WallTime since;
        std::optional<bool> told;
    };

    std::map<PeerId, Story> stories_;
    std::set<PeerId> told_unreached_;
};

}  // namespace tutti::sync
