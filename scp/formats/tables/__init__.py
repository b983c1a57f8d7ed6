"""Tables with the user's own names, in CSV or a workbook: a row for each pair, or a matrix."""
