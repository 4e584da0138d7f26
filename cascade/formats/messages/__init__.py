"""What holds for a message in any format: its unit, its limits, its directives and its plurals."""
