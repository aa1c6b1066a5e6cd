#include "player/sound/pcm_queue.h"

#include <algorithm>

namespace tutti::player {

void PcmQueue::push(PcmChunk chunk) {
    if (chunk.samples.empty()) return;
    while (!chunks_.empty() && chunks_.back().first >= chunk.first) chunks_.pop_back();
    if (!chunks_.empty() && end_of(chunks_.back()) > chunk.first) {
        chunks_.back().samples.resize(format_.samples_in(chunk.first - chunks_.back().first));
    }
    chunks_.push_back(std::move(chunk));
}

void PcmQueue::read(SampleIndex first, std::span<float> out) const {
    std::ranges::fill(out, 0.0F);
    const SampleIndex end = first + format_.frames_of(out.size());
    for (const PcmChunk& chunk : chunks_) {
        if (chunk.first >= end) break;
        const SampleIndex from = std::max(first, chunk.first);
        const SampleIndex to = std::min(end, end_of(chunk));
        if (from >= to) continue;
        std::ranges::copy(
            std::span(chunk.samples)
                .subspan(format_.samples_in(from - chunk.first), format_.samples_in(to - from)),
            out.subspan(format_.samples_in(from - first)).begin());
    }
}

std::int64_t PcmQueue::count(SampleIndex first, SampleIndex end) const {
    std::int64_t frames = 0;
    for (const PcmChunk& chunk : chunks_) {
        if (chunk.first >= end) break;
        frames +=
            std::max<std::int64_t>(0, std::min(end, end_of(chunk)) - std::max(first, chunk.first));
    }
    return frames;
}

void PcmQueue::drop_before(SampleIndex index) {
    while (!chunks_.empty() && end_of(chunks_.front()) <= index) chunks_.pop_front();
}

}  // namespace tutti::player
