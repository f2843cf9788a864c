from ._request import Request

def check(
    certificate: bytes, request: Request, options: dict[str, object], brief: bool, /
) -> tuple[str, list[str], list[bytearray]]: ...
