#include "app/gui/kit/ui.h"

#include <utility>

#include <SDL.h>
#include <imgui.h>
#include <imgui_internal.h>

namespace tutti::app::gui {
namespace {

ImRect in_pixels(Rect area, float scale) {
    return {area.x * scale, area.y * scale, area.right() * scale, area.bottom() * scale};
}

}  // namespace

bool Ui::frame(WallTime now, Input input, Point size, float scale, const Screen& screen) {
    now_ = now;
    scale_ = scale;
    screen_ = {0, 0, size.x / scale, size.y / scale};
    input_ = std::move(input);
    is_animating_ = false;
    if (input_.kind == Input::Kind::press) focus_ = 0;
    if (input_.is(Key::tab) && !tab_order_.empty()) move_focus(take_input().shift ? -1 : 1);

    backend_.begin_frame(input_, size, scale);
    screen(*this);
    const bool has_changed = backend_.end_frame();
    typesetter_.sweep();
    tab_order_ = std::exchange(next_tab_order_, {});
    had_modal_ = std::exchange(has_modal_, false);
    if (std::ranges::count(tab_order_, focus_) == 0) focus_ = 0;
    return has_changed;
}

Point Ui::pointer() const {
    const ImVec2 place = ImGui::GetMousePos();
    return {place.x / scale_, place.y / scale_};
}

Input Ui::take_input() {
    return std::exchange(input_, {});
}

bool Ui::take(Key key) {
    if (!input_.is(key)) return false;
    input_ = {};
    return true;
}

void Ui::layer(const char* name, Rect area, const Content& content, float opacity) {
    const ImRect box = in_pixels(area, scale_);
    ImGui::SetNextWindowPos(box.Min);
    ImGui::SetNextWindowSize(box.GetSize());
    ImGui::Begin(name, nullptr,
                 ImGuiWindowFlags_NoDecoration | ImGuiWindowFlags_NoBackground |
                     ImGuiWindowFlags_NoMove | ImGuiWindowFlags_NoScrollWithMouse |
                     ImGuiWindowFlags_NoNav | ImGuiWindowFlags_NoFocusOnAppearing |
                     ImGuiWindowFlags_NoBringToFrontOnFocus);
    ImGui::BringWindowToDisplayFront(ImGui::GetCurrentWindow());
    ImGui::PushClipRect({0, 0}, ImGui::GetIO().DisplaySize, false);
    const float outer = std::exchange(opacity_, opacity);
    content();
    opacity_ = outer;
    ImGui::PopClipRect();
    ImGui::End();
}

void Ui::modal_layer(const char* name, Rect area, const Content& content) {
    next_tab_order_.clear();
    has_modal_ = is_in_modal_ = true;
    layer(name, area, content);
    is_in_modal_ = false;
}

void Ui::scroll(const char* name, Rect area, const std::function<void(Rect&)>& content,
                bool follows_end) {
    if (area.w < 1 || area.h < 1) return;
    const ImRect box = in_pixels(area, scale_);
    ImGui::SetCursorScreenPos(box.Min);
    ImGui::BeginChild(name, box.GetSize(), false,
                      ImGuiWindowFlags_NoBackground | ImGuiWindowFlags_NoMove);
    const float offset = ImGui::GetScrollY();
    const float most = ImGui::GetScrollMaxY();
    const float top = area.y - offset / scale_;
    Rect rest{area.x, top, area.w - (most > 0 ? ImGui::GetStyle().ScrollbarSize / scale_ : 0), 0};
    content(rest);
    const float height = std::floor((rest.y - top) * scale_);
    ImGui::SetCursorPos({0, 0});
    ImGui::Dummy({1, height});
    const float next_most = std::max(0.F, height - ImGui::GetWindowHeight());
    if (std::abs(next_most - most) >= 1) {
        if (follows_end && offset >= most - 1) ImGui::SetScrollY(next_most);
        animate();
    }
    ImGui::EndChild();
}

void Ui::clip(Rect area, const Content& content) const {
    const ImRect box = in_pixels(area, scale_);
    ImGui::PushClipRect(box.Min, box.Max, true);
    content();
    ImGui::PopClipRect();
}

bool Ui::is_layer_hovered() const {
    return ImGui::IsWindowHovered(ImGuiHoveredFlags_ChildWindows |
                                  ImGuiHoveredFlags_AllowWhenBlockedByActiveItem) &&
           screen_.contains(pointer());
}

unsigned Ui::id_of(std::string_view name) const {
    return ImGui::GetID(name.data(), name.data() + name.size());
}

Touch Ui::touch(std::string_view name, Rect area, Role role) {
    const ImRect box = in_pixels(area, scale_);
    const unsigned id = id_of(name);
    Touch touch;
    if (ImGui::ItemAdd(box, id))
        touch.clicked = ImGui::ButtonBehavior(box, id, &touch.hovered, &touch.held);
    if (role == Role::backdrop || ((had_modal_ || has_modal_) && !is_in_modal_)) return touch;

    next_tab_order_.push_back(id);
    if (role == Role::field && touch.held) {
        focus_ = id;
        is_ringed_ = false;
    }
    touch.focused = focus_ == id;
    touch.ringed = touch.focused && is_ringed_;
    if (!touch.focused) return touch;
    if (std::exchange(reveals_focus_, false)) ImGui::ScrollToRect(ImGui::GetCurrentWindow(), box);
    if (role == Role::control && (input_.is(Key::enter) || input_.is_text(" ")))
        touch.clicked = !take_input().repeats;
    return touch;
}

void Ui::focus(std::string_view name) {
    focus_ = id_of(name);
    is_ringed_ = false;
}

void Ui::move_focus(int steps) {
    const std::ptrdiff_t count = std::ssize(tab_order_);
    if (count == 0) return;
    const std::ptrdiff_t place = std::ranges::find(tab_order_, focus_) - tab_order_.begin();
    const std::ptrdiff_t from = place == count && steps > 0 ? -1 : place;
    focus_ = tab_order_[static_cast<std::size_t>((from + steps + count) % count)];
    is_ringed_ = reveals_focus_ = true;
}

void Ui::place_caret(Rect caret) const {
    const ImRect box = in_pixels(caret, scale_);
    SDL_Rect place{static_cast<int>(box.Min.x), static_cast<int>(box.Min.y), 1,
                   static_cast<int>(box.GetHeight())};
    SDL_SetTextInputRect(&place);
}

}  // namespace tutti::app::gui
