"""Tables: TSV, CSV and Excel workbooks, and the choice of their source and target columns."""
