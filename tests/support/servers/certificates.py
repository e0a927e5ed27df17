from tests.support.servers import programs


def for_localhost(folder):
    """Make a self-signed certificate in one of the ordinary user's folders. Give it and its key."""
    certificate, key = folder / "tls.crt", folder / "tls.key"
    programs.run(
        *("openssl", "req", "-x509", "-nodes", "-newkey", "ec"),
        *("-pkeyopt", "ec_paramgen_curve:P-256", "-out", certificate, "-keyout", key),
        *("-subj", "/CN=localhost", "-addext", "subjectAltName=DNS:localhost"),
    )
    return certificate, key
