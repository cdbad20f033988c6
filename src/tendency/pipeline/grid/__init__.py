"""The trend of every cell of a grid. The Snakefile imports this, so it loads nothing else."""

TRENDS, PAGE = "trends.nc", "report.html"
FIGURES = {"change": ("png", "pdf"), "rate": ("png", "pdf"), "mean": ("png", "pdf", "csv")}
OUTPUTS = (TRENDS, *(f"{name}.{end}" for name, ends in FIGURES.items() for end in ends), PAGE)
