"""The prediction error of the chain ladder."""
