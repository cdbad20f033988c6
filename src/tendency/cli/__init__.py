"""The command line: a file a command. Each imports what it needs, so `--help` is quick."""
