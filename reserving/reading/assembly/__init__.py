"""From a draft, whatever its layout was, to a Triangle."""
