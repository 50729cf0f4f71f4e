//! The page's files, built into the binary.

/// Each with its address.
type Folder = &'static [(&'static str, &'static [u8])];

macro_rules! files {
    ($root:literal, $folder:literal: $($name:literal),*) => {
        &[$((concat!("/assets/", $folder, $name), include_bytes!(concat!($root, $folder, $name)))),*]
    };
}

pub(super) const FOLDERS: &[Folder] = &[
    files!("../../../examples/tables/", "": "routing.csv", "template.xlsx"),
    files!("assets/", "": "app.js", "icon.svg", "store.js"),
    files!("assets/", "actions/": "attempt.js", "draft.js", "edits.js", "list.js", "navigation.js", "plan.js",
        "watch.js"),
    files!("assets/", "chart/": "axis.js", "board.js", "colours.js", "keyboard.js", "labels.js", "layout.js",
        "marks.js", "moving.js", "paint-bars.js", "paint-focus.js", "paint-ground.js", "paint-time.js", "pen.js",
        "pointer.js", "scene.js", "viewport.js"),
    files!("assets/", "model/": "changes.js", "clock.js", "columns.js", "comparison.js", "dispatch.js", "draft.js",
        "edits.js", "figures.js", "goals.js", "holdings.js", "load.js", "plan.js", "search.js", "spans.js", "status.js",
        "stock.js", "words.js"),
    files!("assets/", "service/": "api.js", "call.js", "key.js", "sign-in.js"),
    files!("assets/", "styles/": "charts.css", "controls.css", "file.css", "frame.css", "plan.css", "print.css",
        "tables.css", "theme.css"),
    files!("assets/", "vendor/": "hooks.js", "preact-LICENSE.txt", "preact.js"),
    files!("assets/", "views/": "app.js", "controls.js", "dialog.js", "home.js", "html.js", "key.js", "messages.js",
        "table.js"),
    files!("assets/", "views/changes/": "dialogs.js", "fields.js", "new-order.js", "panel.js"),
    files!("assets/", "views/file/": "examples.js", "page.js", "picker.js", "settings.js", "sheets.js"),
    files!("assets/", "views/plan/": "chart.js", "compare.js", "dispatch.js", "facts.js", "heading.js", "legend.js",
        "load.js", "notes.js", "orders.js", "page.js", "plot.js", "selection.js", "stock.js"),
];
