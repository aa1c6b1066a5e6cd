#pragma once

#include "app/cli/command.h"
#include "app/cli/reference/man_page.h"

namespace tutti::app {

/// What the definitions of the commands do not tell.
struct Appendix {
    /// The command whose name may be left out, if any.
    std::string implied_command;
    std::vector<Topic> topics;
};

/// Adds --generate, which prints the program's man page or a shell's completions. The build runs
/// it, so those cannot disagree with --help.
void add_generate_option(Command& program, Appendix appendix);

}  // namespace tutti::app
