"""The methods that estimate escapement. All have the same signature, and `registry` lists them."""
