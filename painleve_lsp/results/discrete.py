from msgspec import Struct


class Discrete(Struct, frozen=True):
    pass
