"""One file for each method, behind one signature and one registry."""
