"""Results as sentences, tables, figures, files and the report."""
