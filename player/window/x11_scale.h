#pragma once

namespace tutti::player {

/// X11 gives every window real pixels and leaves scaling to the program. This is the factor that
/// the desktop asks for, by Xft.dpi. The monitor's own word on its size is too often wrong to go
/// by.
float x11_scale();

}  // namespace tutti::player
