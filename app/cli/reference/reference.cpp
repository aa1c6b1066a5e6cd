#include "app/cli/reference/reference.h"

#include <algorithm>

#include "app/cli/reference/completions.h"

namespace tutti::app {
namespace {

std::string generate(const std::string& kind, Outline program, const Appendix& appendix) {
    const auto implied =
        std::ranges::find(program.commands, appendix.implied_command, &Outline::name);
    if (implied != program.commands.end()) program.arguments = implied->arguments;

    if (kind == "bash") return bash_completions(program);
    if (kind == "zsh") return zsh_completions(program);
    if (kind == "fish") return fish_completions(program);
    return man_page(program, appendix.topics);
}

}  // namespace

void add_generate_option(Command& program, Appendix appendix) {
    program.question("--generate", {"man", "bash", "zsh", "fish"},
                     "Print the man page, or a shell's completions",
                     [&program, appendix = std::move(appendix)](const std::string& kind) {
                         return generate(kind, program.outline(), appendix);
                     });
}

}  // namespace tutti::app
