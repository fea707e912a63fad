"""Turn a table of counts into surveys and seasons."""
