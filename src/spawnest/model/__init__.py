"""What a run is: arrivals, survey life, detection, and how to simulate them."""
