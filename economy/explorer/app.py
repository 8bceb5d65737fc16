"""The marimo app. A cell runs again whenever a widget that another cell made, and that it uses, changes."""

from typing import Any

import marimo

app = marimo.App(width="full", app_title="economy explorer")

with app.setup:
    import marimo as mo

    from economy.explorer.controls import controls_for, experiment_of, sidebar, world_picker
    from economy.explorer.page import page_html


@app.cell
def _() -> Any:
    picker = world_picker()
    return (picker,)


@app.cell
def _(picker: Any) -> Any:
    controls = controls_for(picker.value)
    mo.output.replace(sidebar(picker, controls))
    return (controls,)


@app.cell
def _(controls: Any, picker: Any) -> None:
    mo.output.replace(mo.Html(page_html(experiment_of(picker.value, controls.value))))
    return


if __name__ == "__main__":
    app.run()
