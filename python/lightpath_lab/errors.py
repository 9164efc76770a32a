"""What can go wrong, by who is told."""


class LabError(Exception):
    """For the person who runs the lab."""


class RpcError(Exception):
    """For a NETCONF client. `tag` and the keys of `info` are those of RFC 6241, appendix A."""

    def __init__(self, tag: str, message: str, layer: str = "application", **info: str) -> None:
        super().__init__(message)
        self.tag = tag
        self.layer = layer
        self.info = {name.replace("_", "-"): value for name, value in info.items()}


def invalid(message: str) -> RpcError:
    return RpcError("invalid-value", message)
