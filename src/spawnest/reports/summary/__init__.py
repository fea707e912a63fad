"""The summary report: a few pages that can be handed in. It names no flag, option or setting."""
