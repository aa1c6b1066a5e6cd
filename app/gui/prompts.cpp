#include "app/gui/prompts.h"

#include <fmt/format.h>

#include "base/text.h"

namespace tutti::app::gui {
namespace {

void draw_countdown(Ui& ui, Rect area, WallTime start) {
    const double left = std::max(0.001, to_seconds(start - ui.now()));
    ui.layer("countdown", {}, [&] {
        ui.disc(area.centre(), 48, theme::glass);
        ui.arc(area.centre(), 42, -0.25F, static_cast<float>(left - std::floor(left)) - 0.25F,
               theme::accent, 3);
        ui.label(area, fmt::format("{}", std::ceil(left)), {44, 600, theme::ink}, Align::centre);
    });
    ui.animate();
}

void draw_ready_check(Ui& ui, Rect area, const Company::ReadyCheck& check, const Scene& scene) {
    if (check.starts_at) return draw_countdown(ui, area, *check.starts_at);
    std::vector<Choice> choices{{check.we_are_ready ? "Not yet" : "I am ready",
                                 [&] { scene.send(order::SetReady{!check.we_are_ready}); }}};
    if (scene.company.may_steer)
        choices.push_back({"Call it off", [&] { scene.send(order::CallOff{}); }});
    std::string text = fmt::format("Waiting for {}.", fmt::join(check.awaited, ", "));
    if (check.awaited.empty()) text = "Waiting to hear from the others. Space starts without them.";
    if (!check.we_are_ready)
        text = fmt::format("{} wants to start. Press R when you are ready.", check.asker);
    draw_prompt(ui, area, "Ready?", text, choices, false);
}

void draw_failure(Ui& ui, Rect area, const std::string& reason, const Scene& scene) {
    std::vector<Choice> choices;
    if (!scene.company.queue.empty() && scene.company.may_steer)
        choices.push_back({"Play the next", [&] { scene.send(order::PlayItem{}); }});
    choices.push_back({"Try again", [&] { scene.send(order::Retry{}); }});
    choices.push_back({scene.company.is_shared ? "Leave" : "Close", scene.navigation.go_home});
    draw_prompt(ui, area, "The film cannot go on", capitalised(reason) + ".", choices, false);
}

}  // namespace

void draw_prompt(Ui& ui, Rect area, std::string_view title, const std::string& text,
                 const std::vector<Choice>& choices, bool is_modal) {
    constexpr float edge = 18;
    const std::string shown = printable(text, 400);
    const float width = std::min(420.F, area.w - 2 * theme::margin);
    const float text_height = ui.height_of(shown, theme::body.in(theme::dim), width - 2 * edge);
    const Rect box = area.centred(width, text_height + 2 * edge + 28 + 16 + theme::row);
    const auto content = [&] {
        card(ui, box, theme::panel);
        Rect inner = box.inset(edge, edge);
        ui.label(inner.cut_top(22, 6), title, theme::heading);
        ui.paragraph(inner, shown, theme::body.in(theme::dim));
        Rect row = inner.cut_bottom(theme::row);
        for (const Choice& choice : choices) {
            const Look look = &choice == &choices.front() ? Look::primary : Look::plain;
            if (button(ui, row.cut_left(button_width(ui, choice.label), 6), choice.label, look))
                choice.action();
        }
    };
    is_modal ? ui.modal_layer("prompt", box, content) : ui.layer("prompt", box, content);
}

void draw_waiting(Ui& ui, Rect area, const std::string& text) {
    ui.layer("waiting", {}, [&] {
        Rect box = area.centred(
            std::min(ui.width_of(text, theme::strong) + 62, area.w - 2 * theme::margin), 44);
        card(ui, box);
        spinner(ui, box.cut_left(44).centre(), 9);
        box.cut_right(theme::margin);
        ui.label(box, text, theme::strong);
    });
}

std::string cause_of_wait(const Scene& scene) {
    const Snapshot& snapshot = scene.snapshot;
    if (scene.company.opening) return "Opening " + *scene.company.opening;
    if (!scene.viewer) return {};
    if (snapshot.player.phase == player::Phase::stalled)
        return scene.company.is_reconnecting ? "Reconnecting" : "Buffering";
    if (snapshot.player.phase == player::Phase::loading) return "Loading";
    if (!snapshot.awaited.empty())
        return fmt::format("Waiting for {}", fmt::join(snapshot.awaited, " and "));
    return {};
}

bool has_question(const Scene& scene) {
    const Company& company = scene.company;
    return company.asks_consent || company.problem || company.check || scene.snapshot.failure;
}

void draw_question(Ui& ui, Rect area, const Scene& scene) {
    const Company& company = scene.company;
    if (company.asks_consent) {
        draw_prompt(
            ui, area, "Open a link in your own network?",
            fmt::format("The room wants to play something from {}, which is your own computer or a "
                        "device near you. Allow it only if you expect that.",
                        *company.asks_consent),
            {{"Do not open", [&] { scene.send(order::Consent{false}); }},
             {"Allow", [&] { scene.send(order::Consent{true}); }}},
            false);
    } else if (const auto& reason = company.problem ? company.problem : scene.snapshot.failure) {
        draw_failure(ui, area, *reason, scene);
    } else if (company.check) {
        draw_ready_check(ui, area, *company.check, scene);
    }
}

}  // namespace tutti::app::gui
