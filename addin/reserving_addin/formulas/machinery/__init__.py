"""How a formula or a method is declared, and what follows from that. It holds no entries."""
