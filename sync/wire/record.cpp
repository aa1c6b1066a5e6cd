#include "sync/wire/record.h"

#include "sync/wire/transfer.h"

namespace tutti::sync {
namespace {

using sync::transfer;

void transfer_text(auto& wire, std::string& text, std::size_t most_bytes) {
    wire.text(text);
    wire.require(text.size() <= most_bytes);
}

void transfer(auto& wire, Endorsement& endorsement) {
    transfer(wire, endorsement.key);
    transfer(wire, endorsement.signature);
}

void transfer(auto& wire, Remark& remark) {
    wire.integer(remark.stamp);
    wire.integer(remark.key);
    transfer_text(wire, remark.name, max_name_bytes);
    transfer_text(wire, remark.text, max_chat_bytes);
}

void transfer(auto& wire, QueueItem& item) {
    wire.integer(item.stamp);
    wire.integer(item.id);
    bool is_endorsed = item.endorsement.has_value();
    transfer_flags(wire, {&item.is_gone, &is_endorsed});
    transfer_text(wire, item.added_by, max_name_bytes);
    transfer_text(wire, item.title, max_item_title_bytes);
    transfer_text(wire, item.url, max_item_url_bytes);
    if (is_endorsed)
        transfer(wire, item.endorsement ? *item.endorsement : item.endorsement.emplace());
    wire.require(item.id != 0);
}

void transfer(auto& wire, Charter& charter) {
    wire.integer(charter.serial);
    wire.integer(charter.host);
    transfer_flags(wire, {&charter.is_restricted});
    auto count = static_cast<std::uint8_t>(charter.stewards.size());
    wire.integer(count);
    wire.require(count <= max_stewards);
    charter.stewards.resize(count);
    for (PublicKey& steward : charter.stewards) transfer(wire, steward);
    transfer(wire, charter.endorsement);
}

}  // namespace

Bytes encode_record(Record record) {
    Writer wire;
    wire.bytes.push_back(static_cast<std::uint8_t>(record.index() + 1));
    std::visit([&wire](auto& body) { transfer(wire, body); }, record);
    return std::move(wire.bytes);
}

std::optional<Record> decode_record(ByteView bytes) {
    Reader wire(bytes);
    auto record = blank_of_type<Record>(wire.input.read<std::uint8_t>());
    if (record) std::visit([&wire](auto& body) { transfer(wire, body); }, *record);
    if (!wire.good()) return std::nullopt;
    return record;
}

}  // namespace tutti::sync
