"""Wide layouts: origins along one edge, and development along the other."""
