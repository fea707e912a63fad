"""The `pooled` method: the default model, with what the other seasons say of each run."""
