"""The proof formats: their grammars, their steps as values, and how steps are written as text."""
