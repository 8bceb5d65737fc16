"""Reading and writing: calibrations, runs, data tables and exports."""
