"""From a formula and the user's options to a result and its certificate."""
