#pragma once

#include <memory>
#include <type_traits>

namespace tutti {

/// Calls a C library's release function, whether it takes the pointer or the pointer's address.
template <auto release>
struct Releaser {
    template <typename T>
    void operator()(T* pointer) const {
        if constexpr (std::is_invocable_v<decltype(release), T*>) {
            release(pointer);
        } else {
            release(&pointer);
        }
    }
};

/// Owns an object of a C library.
template <typename T, auto release>
using Handle = std::unique_ptr<T, Releaser<release>>;

}  // namespace tutti
