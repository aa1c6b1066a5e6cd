#include "app/gui/shortcuts.h"

#include <array>

#include "app/gui/kit/widgets.h"

namespace tutti::app::gui {
namespace {

using enum Action;

struct Binding {
    Action action;
    std::string_view text;
    Key key = Key::none;
    bool may_repeat = false;
};

constexpr std::array bindings = std::to_array<Binding>({
    {toggle_pause, " ", Key::media_play},
    {toggle_pause, "p"},
    {Action::pause, {}, Key::media_stop},
    {step_back, {}, Key::left, true},
    {step_forward, {}, Key::right, true},
    {leap_back, {}, Key::down, true},
    {leap_forward, {}, Key::up, true},
    {restart, {}, Key::home},
    {restart, {}, Key::media_previous},
    {undo_seek, "u", Key::undo},
    {slower, "[", Key::none, true},
    {faster, "]", Key::none, true},
    {normal_speed, {}, Key::backspace},
    {next_item, ">", Key::media_next},
    {quieter, "9", Key::none, true},
    {louder, "0", Key::none, true},
    {toggle_mute, "m", Key::media_mute},
    {sound_earlier, "-", Key::none, true},
    {sound_later, "+", Key::none, true},
    {next_sound, "#"},
    {next_subtitles, "j"},
    {toggle_subtitles, "v"},
    {next_angle, "_"},
    {chat, {}, Key::enter},
    {toggle_panel, "c"},
    {ready, "r"},
    {step_out, "s"},
    {toggle_waiting, "w"},
    {copy_invite, {}, Key::copy},
    {paste, {}, Key::paste},
    {toggle_fullscreen, "f"},
    {toggle_insight, "i"},
    {show_keys, "?"},
    {Action::open, {}, Key::open},
    {quit, "q", Key::quit},
});

struct Entry {
    std::string_view keys;  // empty for a heading
    std::string_view meaning;
};

constexpr std::array left_column = std::to_array<Entry>({
    {{}, "For everyone"},
    {"Space", "Pause or resume"},
    {"← →", "5 seconds back or on"},
    {"↓ ↑", "A minute back or on"},
    {"Home", "To the beginning"},
    {"U", "Undo the last jump"},
    {"[  ]", "Slower, faster"},
    {"Backspace", "Normal speed"},
    {">", "Next in the queue"},
    {"W", "Wait for slow friends"},
    {"R", "Ready check; I am ready"},
    {"Enter", "Chat"},
    {"Ctrl+C", "Copy the invite"},
    {"Ctrl+V", "Open or queue a link"},
    {"Ctrl+O", "Open or queue a file"},
});
constexpr std::array right_column = std::to_array<Entry>({
    {{}, "For you alone"},
    {"9  0", "Quieter, louder"},
    {"M", "Mute"},
    {"-  +", "Sound delay"},
    {"#", "Next sound track"},
    {"J", "Next subtitles"},
    {"V", "Hide the subtitles"},
    {"_", "Next angle"},
    {"C", "Friends, chat and queue"},
    {"S", "Step out, or rejoin"},
    {"F", "Full screen"},
    {"I", "Insight"},
    {"Tab", "Through the controls"},
    {"Esc", "Close; leave full screen"},
    {"Q", "Quit"},
});

void draw_column(Ui& ui, Rect area, std::span<const Entry> entries, float row_height) {
    for (const auto& [keys, meaning] : entries) {
        Rect row = area.cut_top(row_height).inset(theme::gap, 0);
        if (!keys.empty()) ui.label(row.cut_left(84), keys, {13, 600, theme::accent});
        ui.label(row, meaning, keys.empty() ? theme::caption : Style{13, 400, theme::ink});
    }
}

}  // namespace

std::optional<Action> action_of(const Input& input) {
    const auto found = std::ranges::find_if(bindings, [&](const Binding& each) {
        return (each.key != Key::none && input.is(each.key)) ||
               (!each.text.empty() && input.is_text(each.text));
    });
    if (found == bindings.end() || (input.repeats && !found->may_repeat)) return std::nullopt;
    return found->action;
}

bool draw_shortcuts(Ui& ui) {
    const bool stays = sheet(ui, "Keys", {580, 450}, [&ui](Rect area) {
        constexpr auto rows = static_cast<float>(left_column.size());
        const float row_height = std::max(18.F, area.h / rows);
        ui.scroll("list", area, [&](Rect& rest) {
            Rect both = rest.cut_top(rows * row_height - 1);
            draw_column(ui, both.cut_left(both.w / 2), left_column, row_height);
            draw_column(ui, both, right_column, row_height);
        });
    });
    if (!ui.input().is_text("?")) return stays;
    ui.take_input();
    return false;
}

}  // namespace tutti::app::gui
