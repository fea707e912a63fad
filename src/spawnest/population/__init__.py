"""From escapements to totals, trends and a population model."""
