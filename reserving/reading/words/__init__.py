"""What text on a sheet means: numbers, ages, headings and titles."""
