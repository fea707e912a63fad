"""Write and read the files that the pipeline keeps under results/."""
