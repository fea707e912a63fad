"""`recommended` beside the agencies' spreadsheet, on real surveys with real totals."""
