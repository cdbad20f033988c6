"""The `paper:` section of the config."""

from pydantic import Field

from tendency.records.options import Model


class PaperSettings(Model):
    seed: int = Field(0, ge=0, description="The seed of the paper's random experiments.")
    quick: bool = Field(
        False, description="Far fewer draws, for tests. Tolerances widen with the sampling error."
    )
