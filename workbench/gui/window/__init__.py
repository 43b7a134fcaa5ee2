"""The main window, which only arranges the panels and joins them up."""
