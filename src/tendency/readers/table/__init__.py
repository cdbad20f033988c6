"""Finding any table's shape."""
