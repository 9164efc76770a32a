"""The messages that a device sends."""
from xml.sax.saxutils import escape, quoteattr

from .document import NETCONF
from .errors import RpcError
from .framing import END, frame

BASE = "urn:ietf:params:netconf:base:"
CAPABILITY = "urn:ietf:params:netconf:capability:"
OK = "<ok/>"


def hello(capabilities: list[str], session: int) -> bytes:
    offered = "".join(f"<capability>{escape(each)}</capability>" for each in capabilities)
    body = f"<capabilities>{offered}</capabilities><session-id>{session}</session-id>"
    return f'<hello xmlns="{NETCONF}">{body}</hello>'.encode()


def reply(attributes: dict[str, str], body: str) -> bytes:
    """It repeats the attributes of the request."""
    start = f'rpc-reply xmlns="{NETCONF}"'
    for number, (attribute, value) in enumerate(attributes.items()):
        namespace, _, name = attribute.rpartition(" ")
        if namespace == "http://www.w3.org/XML/1998/namespace":
            name = f"xml:{name}"
        elif namespace:
            name = f"xmlns:a{number}={quoteattr(namespace)} a{number}:{name}"
        start += f" {name}={quoteattr(value)}"
    return f"<{start}>{body}</rpc-reply>".encode()


def rpc_error(error: RpcError) -> str:
    info = "".join(f"<{name}>{escape(text)}</{name}>" for name, text in error.info.items())
    return (
        f"<rpc-error><error-type>{error.layer}</error-type><error-tag>{error.tag}</error-tag>"
        "<error-severity>error</error-severity>"
        f'<error-message xml:lang="en">{escape(str(error))}</error-message>'
        + (f"<error-info>{info}</error-info>" if info else "")
        + "</rpc-error>"
    )


def garbled(attributes: dict[str, str], body: str, chunked: bool, turn: int) -> bytes:
    """A framed reply with, in turn, broken XML, broken framing and a wrong message-id."""
    message = reply(attributes, body)
    if turn % 3 == 0:
        return frame(message.replace(b"</rpc-reply>", b"<&></rpc>"), chunked)
    if turn % 3 == 1:
        return b"\n#-1x\n" + message if chunked else message[:20] + END + message[20:] + END
    wrong = {"message-id": "9999" + attributes.get("message-id", "")}
    return frame(reply(attributes | wrong, body), chunked)
