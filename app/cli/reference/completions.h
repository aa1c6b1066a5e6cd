#pragma once

#include "app/cli/outline.h"

namespace tutti::app {

std::string bash_completions(const Outline& program);
std::string zsh_completions(const Outline& program);
std::string fish_completions(const Outline& program);

/// What a shell can offer as a parameter's value.
enum class Offer { nothing, choices, files, folders };
Offer offer_for(const Parameter& parameter);
bool takes_files(const Outline& command);

/// The command and all below it, parents first.
std::vector<const Outline*> flattened(const Outline& command);

}  // namespace tutti::app
