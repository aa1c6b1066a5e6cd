#pragma once

#include <memory>

#include "sync/wire/share.h"

namespace tutti::sync::share {

/// One file of the film, usually a segment of one track or layer, as the host signed it.
struct Chunk {
    Bytes body;
    /// Of the file, if the chunk is only a part of it.
    std::uint64_t file_size = 0;
    Signature signature{};
    /// On the host: how long it took to cut or encode. It is not signed.
    Duration made_in{};
};
using ChunkPtr = std::shared_ptr<const Chunk>;

/// A friend's word fills memory before it can be checked. A larger chunk comes from the host alone.
inline constexpr std::size_t taken_on_trust = 48 << 20;

/// The chunk, or why the host does not have it.
using Outcome = std::variant<ChunkPtr, Refusal>;

/// The signature covers the name, so one chunk cannot stand in for another.
ChunkPtr signed_chunk(std::string_view name, Chunk chunk, const SigningKey& host);
bool is_genuine(std::string_view name, const Chunk& chunk, const PublicKey& host);

Offer signed_offer(Offer offer, const SigningKey& host);
bool is_genuine(const Offer& offer, const KeyPrint& host);

}  // namespace tutti::sync::share
