"""Methods that restate the past as if today's practice had always held."""
