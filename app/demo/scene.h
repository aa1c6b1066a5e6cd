#pragma once

#include "dash/media/ffmpeg.h"

// The demo's film: a ball circles a dial to a tune, and both rest now and then, which gives a plan
// somewhere to hide. The clock in the dial makes any gap between two windows plain to see.

namespace tutti::app {

/// Paints a YUV 4:2:0 picture.
void paint_scene(AVFrame& picture, double seconds);
float scene_sound(double seconds);

}  // namespace tutti::app
