"""Tests that take long for each of many cases."""

import pytest


def case(*values, always):
    """Unless it ``always`` runs, it needs --everything, which .ci/run gives."""
    return pytest.param(*values, marks=() if always else pytest.mark.everything)
