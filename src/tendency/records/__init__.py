"""The Record: its variable, its cleaning, and its Parquet file."""
