#include "app/gui/chat_view.h"

#include <array>
#include <ranges>

#include "base/text.h"

namespace tutti::app::gui {
namespace {

constexpr float name_height = 18;

Style name_style(const Company::Line& line) {
    return theme::caption.in(colour_of(line.name));
}

}  // namespace

Colour colour_of(std::string_view name) {
    constexpr std::array<std::uint32_t, 7> hues{0x7AA2FF, 0x6FD39B, 0xF2C063, 0xF29BC4,
                                                0x6FD0DE, 0xBBA0FF, 0xFFA77B};
    std::size_t sum = 0;
    for (const std::uint8_t byte : as_bytes(name)) sum = sum * 31 + byte;
    return {hues[sum % hues.size()]};
}

void ChatView::observe(WallTime now, const Company& company) {
    std::map<std::uint64_t, WallTime> arrivals;
    for (const Company::Line& line : company.chat) {
        const auto known = arrivals_.find(line.key);
        arrivals[line.key] = known != arrivals_.end() ? known->second : now;
        if (known != arrivals_.end()) continue;
        last_arrival_ = now;
        has_unread_ = has_unread_ || !line.is_own;
    }
    arrivals_ = std::move(arrivals);
}

void ChatView::begin_typing() {
    is_typing_ = true;
    field_.focus();
}

bool ChatView::draw_field(Ui& ui, Rect area, const Scene& scene) {
    if (!field_.draw(ui, area, "Say something")) return false;
    if (!trimmed(field_.text()).empty())
        scene.send(order::Say{std::string(trimmed(field_.text()))});
    field_.set({});
    return true;
}

void ChatView::draw_in_panel(Ui& ui, Rect area, const Scene& scene) {
    is_typing_ = has_unread_ = false;
    last_arrival_ = {};
    const Rect field = area.cut_bottom(36, theme::gap);
    if (scene.company.chat.empty())
        ui.label(area, "Nobody has said anything yet", theme::small, Align::centre);
    ui.scroll(
        "lines", area,
        [&](Rect& rest) {
            const Company::Line* previous = nullptr;
            for (const Company::Line& line : scene.company.chat) {
                if (previous == nullptr || previous->name != line.name) {
                    rest.cut_top(previous != nullptr ? 6 : 0);
                    ui.label(rest.cut_top(name_height).inset(4, 0), line.name, name_style(line));
                }
                rest.cut_top(ui.paragraph(rest.inset(4, 0), line.text, theme::body), 4);
                previous = &line;
            }
        },
        true);
    draw_field(ui, field, scene);
}

void ChatView::draw_over_picture(Ui& ui, Rect area, const Scene& scene) {
    constexpr int most_lines = 5;
    if (!is_active(ui.now())) return;
    area.w = std::min(area.w, 400.F);
    const Rect field = is_typing_ ? area.cut_bottom(36, 6) : Rect{};
    ui.layer("chat", field, [&] {
        for (const Company::Line& line :
             scene.company.chat | std::views::reverse | std::views::take(most_lines)) {
            const auto arrival = arrivals_.find(line.key);
            if (!is_typing_ && arrival != arrivals_.end() && ui.now() > arrival->second + linger)
                break;
            const float name_width =
                std::min(ui.width_of(line.name, name_style(line)), 110.F) + theme::gap;
            const float width = std::min(ui.width_of(line.text, theme::body) + 1,
                                         area.w - name_width - 2 * theme::margin);
            const float height = ui.height_of(line.text, theme::body, width) + 14;
            if (height > area.h && &line != &scene.company.chat.back()) break;
            const Rect box =
                area.cut_bottom(height, 4).cut_left(name_width + width + 2 * theme::margin);
            ui.fill(box, theme::glass, theme::radius);
            Rect inner = box.inset(theme::margin, 7);
            ui.label(inner.cut_left(name_width).cut_top(name_height), line.name, name_style(line));
            ui.paragraph(inner, line.text, theme::body);
        }
        if (!is_typing_) return;
        ui.fill(field, theme::glass, theme::radius);
        is_typing_ = !draw_field(ui, field, scene) && !ui.take(Key::escape) && field_.has_focus();
    });
}

}  // namespace tutti::app::gui
