"""One writer for each format. `orebridge.text.printing` chooses among them."""
