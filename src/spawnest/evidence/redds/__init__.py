"""The methods that estimate spawners from counts of redds."""
