"""Random models with rewards, random queries on them, and their values as exact fractions."""
