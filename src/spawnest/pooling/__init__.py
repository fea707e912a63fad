"""The `pooled` method: a hierarchical version of the default model, fitted to many seasons."""
