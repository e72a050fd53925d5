"""A module for each kind of result, in the order in which they are shown."""

from painleve_lsp.report.topic import Topic
from painleve_lsp.report.topics import (
    claims,
    discrete,
    identity,
    integrals,
    lattice,
    painleve,
    solutions,
    structures,
    truncation,
    witness,
)

TESTS: tuple[Topic, ...] = (painleve.TOPIC, witness.TOPIC, identity.TOPIC, discrete.TOPIC, lattice.TOPIC)
FURTHER: tuple[Topic, ...] = (
    claims.TOPIC,
    solutions.TOPIC,
    integrals.TOPIC,
    truncation.TOPIC,
    structures.TOPIC,
)
TOPICS = (*TESTS, *FURTHER)
