from msgspec import Struct


class Truncation(Struct, frozen=True):
    pass
