// What the user's scripts and editor write.

#include "app/scripting/commands.h"
#include "app/settings/format.h"
#include "sync/wire/message.h"
#include "tests/fuzz/targets.h"

namespace tutti::fuzz {
namespace {

using namespace app;

struct IsInRange {
    bool operator()(const sync::Command& command) const { return std::visit(*this, command); }
    bool operator()(const sync::SeekTo& seek) const { return seek.position >= MediaTime{}; }
    bool operator()(const sync::SetSpeed& set) const {
        return set.speed >= sync::slowest_speed && set.speed <= sync::fastest_speed;
    }
    bool operator()(const order::SetVolume& set) const {
        return set.percent >= 0 && set.percent <= 100;
    }
    bool operator()(const order::Say& say) const {
        return !say.text.empty() && say.text.size() <= sync::max_chat_bytes;
    }
    bool operator()(const auto& /*unbounded*/) const { return true; }
};

}  // namespace

void ipc(ByteView input) {
    const auto order = unless_refused([&] { return parse_command(as_text(input)); });
    if (order && *order) require(std::visit(IsInRange{}, **order), "an order is in range");
}

void settings(ByteView input) {
    const std::string_view text = as_text(input);
    const auto before = unless_refused([&] { return parse_settings(text); });
    if (!before) return;
    require(parse_settings(with_changes("", {}, *before)) == before,
            "settings are read back unchanged");

    Settings after = *before;
    after.name += "!";
    after.volume = 100 - after.volume;
    after.recent.resize(after.recent.size() / 2);
    after.recent.push_back({"/films/caf\xE9.mkv", "Café", 1min, 2h});
    require(parse_settings(with_changes(text, *before, after)) == after,
            "a change is kept, whatever else the file holds");
}

}  // namespace tutti::fuzz
