"""The live explorer: a page of sliders over a firm-level run. `economy explore` serves it."""
