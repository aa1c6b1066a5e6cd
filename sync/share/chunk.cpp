#include "sync/share/chunk.h"

namespace tutti::sync::share {
namespace {

constexpr std::string_view chunk_purpose = "tutti chunk";
constexpr std::string_view offer_purpose = "tutti offer";

Bytes statement(std::string_view name, const Chunk& chunk) {
    const auto hash = hash_of(chunk.body);
    Bytes bytes(hash.begin(), hash.end());
    append_big_endian(bytes, chunk.file_size);
    bytes.insert(bytes.end(), name.begin(), name.end());
    return bytes;
}

Bytes statement(Offer offer) {
    offer.signature = {};
    return encode(std::move(offer));
}

}  // namespace

ChunkPtr signed_chunk(std::string_view name, Chunk chunk, const SigningKey& host) {
    chunk.signature = host.sign(chunk_purpose, statement(name, chunk));
    return std::make_shared<const Chunk>(std::move(chunk));
}

bool is_genuine(std::string_view name, const Chunk& chunk, const PublicKey& host) {
    return verify(host, chunk_purpose, statement(name, chunk), chunk.signature);
}

Offer signed_offer(Offer offer, const SigningKey& host) {
    offer.key = host.public_key();
    offer.signature = host.sign(offer_purpose, statement(offer));
    return offer;
}

bool is_genuine(const Offer& offer, const KeyPrint& host) {
    return print_of(offer.key) == host &&
           verify(offer.key, offer_purpose, statement(offer), offer.signature);
}

}  // namespace tutti::sync::share
