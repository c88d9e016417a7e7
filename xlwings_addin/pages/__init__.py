"""Each analysis's settings and pages, and how its result fills them."""
