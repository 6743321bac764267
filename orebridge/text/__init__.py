"""Text in and out: expression trees, the parser, printers and term files."""
