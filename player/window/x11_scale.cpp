#include "player/window/x11_scale.h"

#include <algorithm>

#include <X11/Xlib.h>

#include "base/handle.h"
#include "base/text.h"

namespace tutti::player {

float x11_scale() {
    constexpr float usual_dots_per_inch = 96;
    const Handle<Display, XCloseDisplay> display(XOpenDisplay(nullptr));
    const char* setting = display ? XGetDefault(display.get(), "Xft", "dpi") : nullptr;
    const float dots_per_inch = parse_number<float>(setting != nullptr ? setting : "").value_or(0);
    return dots_per_inch > usual_dots_per_inch ? std::min(dots_per_inch / usual_dots_per_inch, 4.F)
                                               : 1;
}

}  // namespace tutti::player
