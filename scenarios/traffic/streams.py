"""Separate random streams, so that changing one thing in a scenario leaves the others as they were."""

import hashlib
from typing import NamedTuple

import numpy as np


class Streams(NamedTuple):
    """All randomness of one replication."""

    seed: int
    replication: int

    def named(self, *name: object) -> np.random.Generator:
        """The stream of one source of randomness, from its beginning."""
        digest = hashlib.sha256("/".join(map(str, name)).encode()).digest()
        key = (self.replication, int.from_bytes(digest[:8], "big"))
        return np.random.default_rng(np.random.SeedSequence(self.seed, spawn_key=key))
