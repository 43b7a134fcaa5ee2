"""The collections that the window knows, and the panel that browses them."""
