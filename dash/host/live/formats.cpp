#include "dash/host/live/formats.h"

extern "C" {
#include <libavdevice/avdevice.h>
}

#include <dlfcn.h>

#include "base/error.h"

namespace tutti::dash::host::live {
namespace {

/// The library is never unloaded, as libavformat keeps pointers into it.
void register_devices() {
    const std::string name = fmt::format("libavdevice.so.{}", LIBAVDEVICE_VERSION_MAJOR);
    void* library = dlopen(name.c_str(), RTLD_NOW);
    void* function = library != nullptr ? dlsym(library, "avdevice_register_all") : nullptr;
    if (function == nullptr) throw Error("cannot load FFmpeg's devices: {}", dlerror());
    reinterpret_cast<decltype(&avdevice_register_all)>(function)();
}

}  // namespace

const AVInputFormat& find_format(const std::string& name) {
    if (const AVInputFormat* demuxer = av_find_input_format(name.c_str())) return *demuxer;
    register_devices();
    if (const AVInputFormat* device = av_find_input_format(name.c_str())) return *device;
    throw Error("this FFmpeg has no device or format called {}; `ffmpeg -devices` lists them",
                name);
}

}  // namespace tutti::dash::host::live
