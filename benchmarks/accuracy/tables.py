"""Printing results as Markdown."""


def show(title: str, corner: str, rows: dict[str, dict[str, str]]) -> None:
    columns = list(next(iter(rows.values())))
    print(f"\n### {title}\n\n| {' | '.join([corner, *columns])} |")
    print("| --- |" + " ---: |" * len(columns))
    for name, row in rows.items():
        print(f"| {' | '.join([name, *row.values()])} |")


def verdict(targets: dict[str, bool]) -> int:
    """List the targets, and return the exit status."""
    print("\n### Targets\n")
    for target, met in targets.items():
        print(f"- {'Met' if met else 'MISSED'}: {target}")
    return 0 if all(targets.values()) else 1
