"""Reading files into records, cleaning them, and storing them as Parquet."""
