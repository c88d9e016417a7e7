"""The user's inputs: putting them into a template's yellow cells, and finding and reading them."""
