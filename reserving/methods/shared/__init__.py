"""What the families share: their refusals, priors, variances, price indices and two-way fits."""
