"""Find the other fair readings of a file that would change a number, and ask about them."""
