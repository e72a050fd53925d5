from msgspec import Struct


class Solutions(Struct, frozen=True):
    pass
