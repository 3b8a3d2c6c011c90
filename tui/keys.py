"""Every command of the survey screen. The keys, the help page, the palette and the docs come from here."""

from typing import NamedTuple


class Command(NamedTuple):
    """`name` is the method that does it. A command that `waits` needs the view to be up to date."""

    name: str
    keys: tuple[str, ...]
    help: str
    waits: bool = False


COMMANDS = {
    "Moving about": (
        Command("previous_stage", ("[",), "Previous stage"),
        Command("next_stage", ("]",), "Next stage"),
        Command("next_page", ("n",), "Next gather, level or probe", waits=True),
        Command("previous_page", ("p",), "Previous gather, level or probe", waits=True),
        Command("choose_page", ("/",), "Go to a gather, level or probe by name"),
        Command("next_view", ("v",), "Next view of this stage", waits=True),
        Command("previous_view", ("V",), "Previous view of this stage", waits=True),
        Command("flip", ("b",), "Flip between before and after this stage"),
        Command("next_finding", ("f",), "Go to the next finding", waits=True),
        Command("list_findings", ("F",), "List the findings, with their whole text"),
        Command("toggle_side", ("tab",), "Hide or show the side panel"),
        Command("back", ("escape", "o"), "Stop long work, or go back to the project"),
    ),
    "Changing the survey": (
        Command("edit", ("e", "enter"), "Edit this stage's parameters"),
        Command("add_stage", ("a",), "Add a stage"),
        Command("remove_stage", ("X",), "Remove this stage"),
        Command("toggle_stage", ("t",), "Disable or enable this stage"),
        Command("move_up", ("{",), "Move this stage up"),
        Command("move_down", ("}",), "Move this stage down"),
        Command("fix_finding", ("!",), "Apply the fix of the finding in the status line", waits=True),
        Command("undo", ("u",), "Undo"),
        Command("redo", ("U", "ctrl+r"), "Redo"),
        Command("set_title", (), "Set the survey's title"),
        Command("set_units", (), "Set the survey's units"),
    ),
    "Writing": (
        Command("write_report", ("w",), "Write the report to reports/SURVEY.txt"),
        Command("read_report", ("W",), "Write the report and page through it"),
        Command("export", ("E",), "Export: PDF plates, this view, tables, traces or picks"),
        Command("show_picture", ("O",), "Show this view as a picture, or else write it as a PNG"),
        Command("check_all", (), "Process every gather, to complete the findings"),
    ),
    "Always": (
        Command("palette", (":",), "Command palette: find any command by name"),
        Command("help", ("?", "f1"), "Help, with this stage's parameters and keys"),
        Command("quit", ("q", "ctrl+c", "ctrl+q"), "Quit; everything is already saved"),
    ),
}
BY_KEY = {key: command for group in COMMANDS.values() for command in group for key in command.keys}

VIEW_KEYS = (
    ("arrows, h j k l", "Move the cursor; on a hodogram, up and down change the level"),
    ("J K", "Move the cursor by one sample"),
    ("PgUp PgDn, H L", "Pan by half a screen"),
    ("Home End", "First or last trace, point or row"),
    ("+ -", "Zoom in or out at the cursor; on a section, in time"),
    ("> <", "Zoom in or out across the traces"),
    ("z, 0", "Show the whole record; go back to the opening window"),
    ("g G", "More or less display gain"),
    ("i", "Scale: levelled along each trace, by trace, or true (all alike)"),
    ("I", "Fill peaks or troughs"),
    ("m", "Draw as wiggles, density or shaded characters"),
)
TRACE_KEYS = (
    ("Z", "Open or close the loupe: this trace and its neighbours, with time across"),
    ("left right", "In the loupe, move by one sample"),
    ("up down", "In the loupe, go to the previous or next trace"),
    ("_", "Flatten the section on its picks, or put it back"),
    ("\\", "Reduce the section by a velocity, or put it back"),
    ("( )", "Lower or raise the reducing velocity"),
)
FILL_KEYS = (
    ("arrows, h j k l", "Move the cursor"),
    ("J K", "Move the cursor by one row of the model"),
    ("PgUp PgDn, H L", "Pan by half a screen"),
    ("Home End", "First or last column"),
    ("+ -, > <", "Zoom in or out at the cursor: vertically; across"),
    ("z, 0", "Show the whole section; go back to the opening window"),
    ("P", "Hide or show the profile at the cursor"),
    ("m", "Draw in colours or in characters"),
)
FORM_KEYS = (
    ("Enter", "Apply and close; an empty value or auto restores the default"),
    ("up down, Tab", "Apply and go to another parameter"),
    ("PgUp PgDn", "Step a number or a choice, with the preview following"),
    ("Escape", "Close without applying what was typed"),
)


def key_table(filled: bool = False) -> dict[str, list[tuple[str, str]]]:
    """(keys, meaning) under headings. A command with no key is reached through the palette."""
    names = {"tab": "Tab", "escape": "Escape", "enter": "Enter", "f1": "F1"}
    groups = {
        heading: [(" ".join(names.get(key, key) for key in one.keys) or ":", one.help) for one in group]
        for heading, group in COMMANDS.items()
    }
    view = (
        {"In a filled section": list(FILL_KEYS)}
        if filled
        else {"In a view": list(VIEW_KEYS), "On traces": list(TRACE_KEYS)}
    )
    return {**groups, **view, "Editing parameters": list(FORM_KEYS)}
