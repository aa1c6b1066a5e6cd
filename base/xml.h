#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

struct _xmlDoc;   // NOLINT(bugprone-reserved-identifier): libxml2's name
struct _xmlNode;  // NOLINT(bugprone-reserved-identifier): libxml2's name

namespace tutti::xml {

/// A view of an element, valid while its document lives. Names are matched without their prefix
/// or namespace, because documents in the wild misspell both.
class Element {
public:
    explicit Element(_xmlNode* node) : node_(node) {}

    std::string_view name() const;
    std::optional<std::string> attribute(std::string_view name) const;
    /// The text directly inside, without white space around it.
    std::string text() const;
    std::vector<Element> children(std::string_view name) const;
    std::optional<Element> child(std::string_view name) const;

    /// The text and the elements inside, in order.
    std::vector<std::variant<std::string, Element>> nodes() const;

    // Whatever is passed to these stays text: it is escaped on output.
    Element append(const std::string& name, const std::string& text = {});
    Element insert_before(const std::string& name, const std::string& text);
    /// Inserts a copy, which may come from another document.
    Element insert_before(Element original);
    void set_attribute(const std::string& name, const std::string& value);
    void set_text(const std::string& text);
    /// Moves this element, and those appended to it later, into a namespace.
    void set_namespace(const std::string& prefix, const std::string& uri);
    void remove();

private:
    _xmlNode* node_;
};

class Document {
public:
    /// Takes any encoding that to_utf8 knows or the text declares. Throws Error if it is not
    /// well-formed, nests deeper than 256, or declares entities, which are never expanded.
    static Document parse(std::string_view bytes);
    /// For any number of top-level elements, which become the children of the root.
    static Document parse_several(std::string_view bytes);
    static Document with_root(const std::string& name);

    Element root() const;
    std::string to_string() const;

private:
    explicit Document(_xmlDoc* document);
    static Document parse_utf8(const std::string& text);

    std::unique_ptr<_xmlDoc, void (*)(_xmlDoc*)> document_;
};

}  // namespace tutti::xml
