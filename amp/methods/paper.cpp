#include "amp/methods/methods.h"

namespace tutti::amp {

/// Equation 4.22 of Rainer 2015, with each feature as a share of its whole, as in 4.9 and 4.12. Its
/// two sums differ only in the strip of film that the section gains or loses at its end, so it
/// will rush through a loud scene that ends in a pause.
Layout paper_layout(const Task& task, const Features& features) {
    const Duration span = from_seconds(task.length + std::max(0.0, -task.gain));
    const Integral sound(features.spectral_energy, task.start, span);
    const Integral motion(features.motion, task.start, span);
    const auto distortion = [&](std::span<const Passage> layout) {
        const auto share = [&, end = layout.front().to](const Integral& feature) {
            return feature.total() > 0 ? feature.between(end, end - task.gain) / feature.total()
                                       : 0;
        };
        return std::hypot(share(sound), share(motion));
    };
    return {best_passage(task, distortion)};
}

}  // namespace tutti::amp
