from msgspec import Struct


class Integrals(Struct, frozen=True):
    pass
