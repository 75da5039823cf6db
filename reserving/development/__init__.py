"""From a triangle's link ratios to a Pattern."""
