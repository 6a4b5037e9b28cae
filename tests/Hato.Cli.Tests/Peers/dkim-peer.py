"""dkim-peer.py sign|seal|verify|verify-arc ...: Debian's python3-dkim, on a message from standard input, with no DNS."""
import sys
from pathlib import Path

import dkim

command, *arguments = sys.argv[1:]
message = sys.stdin.buffer.read()
if command in ("verify", "verify-arc"):
    record = "".join(Path(arguments[0]).read_text().split('"')[1::2]).encode()
    verify = dkim.verify if command == "verify" else lambda *given, **named: (
        dkim.arc_verify(*given, **named)[0] == dkim.CV_Pass)
    print("pass" if verify(message, dnsfunc=lambda name, timeout=5: record) else "fail")
elif command == "sign":
    key, algorithm, forms, *extras = arguments
    signer = dkim.DKIM(message, signature_algorithm=algorithm.encode())
    if "expired" in extras:
        plain = signer.gen_header
        signer.gen_header = lambda fields, *rest, **named: plain(
            [(b"x", b"1000000000")] + [field for field in fields if field[0] != b"t"], *rest, **named)
    field = signer.sign(b"hato", b"example.org", Path(key).read_bytes(), length="length" in extras,
                        canonicalize=tuple(forms.encode().split(b"/")))
    sys.stdout.buffer.write(field.replace(b"\r\n", b"\n") + message)
else:
    key, hop, chain = arguments
    message = f"Authentication-Results: {hop}; arc={chain}\n".encode() + message
    fields = dkim.arc_sign(message, b"hato", b"example.org", Path(key).read_bytes(), hop.encode())
    sys.stdout.buffer.write(b"".join(fields).replace(b"\r\n", b"\n") + message)
