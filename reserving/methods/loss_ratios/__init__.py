"""Methods whose pattern comes from loss ratios by age."""
