#include "app/cli/reference/completions.h"

#include <algorithm>
#include <set>

namespace tutti::app {

Offer offer_for(const Parameter& parameter) {
    static const std::set<std::string> files{"FILE", "FILM", "INPUT", "PATH", "SOURCE"};
    const std::string first_form = parameter.form.substr(0, parameter.form.find('|'));
    if (!parameter.choices.empty()) return Offer::choices;
    if (files.contains(first_form)) return Offer::files;
    return first_form == "DIR" ? Offer::folders : Offer::nothing;
}

bool takes_files(const Outline& command) {
    return std::ranges::count(command.arguments, Offer::files, offer_for) > 0;
}

std::vector<const Outline*> flattened(const Outline& command) {
    std::vector<const Outline*> all{&command};
    for (const Outline& child : command.commands)
        std::ranges::copy(flattened(child), std::back_inserter(all));
    return all;
}

}  // namespace tutti::app
