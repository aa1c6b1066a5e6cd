#pragma once

#include <functional>

#include "app/gui/kit/backend.h"
#include "app/gui/kit/canvas.h"
#include "base/time.h"

namespace tutti::app::gui {

/// What the user is doing to a widget.
struct Touch {
    bool hovered = false;
    bool held = false;
    /// By the mouse, or by Enter or Space.
    bool clicked = false;
    bool focused = false;
    /// It has the focus, and got it from the keyboard.
    bool ringed = false;
};

/// An immediate-mode interface for one window. A frame is built for each input, so that none is
/// lost or seen out of order; whichever widget acts on an input takes it.
class Ui : public Canvas {
public:
    using Content = std::function<void()>;
    using Screen = std::function<void(Ui&)>;
    enum class Role {
        control,
        backdrop,  // which Tab passes over
        field,     // which keeps the focus after a click
    };

    explicit Ui(SDL_Renderer* renderer) : Canvas(renderer), backend_(renderer) {}

    /// `size` and the input's pointer are in pixels. Returns whether the look has changed.
    bool frame(WallTime now, Input input, Point size, float scale, const Screen& screen);
    void render() const { backend_.render(); }
    /// Whether the last frame is to be followed by another at once.
    bool is_animating() const { return is_animating_; }

    // The rest is for within a frame.
    Rect screen() const { return screen_; }
    WallTime now() const { return now_; }
    Point pointer() const;
    const Input& input() const { return input_; }
    Input take_input();
    /// Undoes take_input().
    void give_back(const Input& input) {
        if (input.kind != Input::Kind::none) input_ = input;
    }
    bool take(Key key);
    void animate() { is_animating_ = true; }

    /// Lies above the layers before it, and keeps the mouse from them within its area. It may draw
    /// beyond that.
    void layer(const char* name, Rect area, const Content& content, float opacity = 1);
    /// The same, and the keyboard reaches its widgets alone.
    void modal_layer(const char* name, Rect area, const Content& content);
    /// `content` gets the area as scrolled, and cuts off its top what it uses.
    void scroll(const char* name, Rect area, const std::function<void(Rect&)>& content,
                bool follows_end = false);
    void clip(Rect area, const Content& content) const;
    bool is_layer_hovered() const;

    /// `name` tells the widget from the others of its layer.
    Touch touch(std::string_view name, Rect area, Role role = Role::control);
    void focus(std::string_view name);
    void move_focus(int steps);
    void drop_focus() { focus_ = 0; }
    bool has_focus() const { return focus_ != 0; }
    bool is_navigating() const { return has_focus() && is_ringed_; }
    /// Where an input method should put its candidates.
    void place_caret(Rect caret) const;

private:
    unsigned id_of(std::string_view name) const;

    Backend backend_;
    WallTime now_;
    Rect screen_;
    Input input_;
    bool is_animating_ = false;

    unsigned focus_ = 0;
    bool is_ringed_ = false;
    bool reveals_focus_ = false;
    std::vector<unsigned> tab_order_;       // of the last frame
    std::vector<unsigned> next_tab_order_;  // of this one, so far
    bool had_modal_ = false;
    bool has_modal_ = false;
    bool is_in_modal_ = false;
};

}  // namespace tutti::app::gui
