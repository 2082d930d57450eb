"""Each custodian's certificate, kept with the home's keys, and signing PDFs with it. Nothing is fetched."""

import io
import warnings
from datetime import datetime, timedelta
from pathlib import Path
from typing import NamedTuple

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec, rsa
from cryptography.hazmat.primitives.serialization import pkcs12
from django.utils import timezone

from custody.core.messages import Refusal, msg
from custody.runtime import home

_SELF_SIGNED_LIFE = timedelta(days=5 * 365)
_LONGEST_NAME = 64  # in bytes, as `cryptography` counts it


class Certificate(NamedTuple):
    subject: str
    sha256: str
    valid_from: datetime
    valid_until: datetime
    is_self_signed: bool


def _path(custodian: int) -> Path:
    return home.keys_folder() / f"signing-{custodian}.p12"


def _described(found: x509.Certificate) -> Certificate:
    validity = found.not_valid_before_utc, found.not_valid_after_utc
    fingerprint = found.fingerprint(hashes.SHA256()).hex()
    return Certificate(found.subject.rfc4514_string(), fingerprint, *validity, found.subject == found.issuer)


def certificate_of(custodian: int) -> Certificate | None:
    if not _path(custodian).exists():
        return None
    _, found, _ = pkcs12.load_key_and_certificates(_path(custodian).read_bytes(), None)
    assert found, "`install` keeps none without one"
    return _described(found)


def _require_valid(certificate: Certificate) -> Certificate:
    if not certificate.valid_from <= timezone.now() <= certificate.valid_until:
        dates = {"first": certificate.valid_from.date(), "last": certificate.valid_until.date()}
        raise Refusal(msg("The signing certificate is valid only from {first} to {last}.", **dates))
    return certificate


def require_certificate(custodian: int) -> Certificate:
    if (certificate := certificate_of(custodian)) is None:
        raise Refusal(msg("The custodian has no signing certificate. An operator installs one: custody certificate"))
    return _require_valid(certificate)


def install(custodian: int, bundle: bytes, passphrase: str = "") -> Certificate:
    """From a PKCS#12 file, in place of the one before."""
    try:
        key, found, chain = pkcs12.load_key_and_certificates(bundle, passphrase.encode() or None)
    except ValueError:
        raise Refusal(msg("This is not a PKCS#12 file with an RSA or ECDSA key, or its passphrase is wrong.")) from None
    if found is None or not isinstance(key, rsa.RSAPrivateKey | ec.EllipticCurvePrivateKey):
        raise Refusal(msg("The file must hold a certificate and its RSA or ECDSA key."))
    certificate = _require_valid(_described(found))
    plain = pkcs12.serialize_key_and_certificates(None, key, found, chain, serialization.NoEncryption())
    home.write_file(_path(custodian), plain)
    return certificate


def self_signed(name: str) -> bytes:
    """A PKCS#12 file with no passphrase. No PDF reader trusts it until it is told to."""
    key, now = ec.generate_private_key(ec.SECP256R1()), timezone.now()
    common_name = name.encode()[:_LONGEST_NAME].decode(errors="ignore")
    subject = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, common_name)])
    validity = now.replace(tzinfo=None) - timedelta(days=1), now.replace(tzinfo=None) + _SELF_SIGNED_LIFE
    builder = x509.CertificateBuilder(subject, subject, key.public_key(), x509.random_serial_number(), *validity)
    signs_and_commits = x509.KeyUsage(True, True, *[False] * 7)
    made = builder.add_extension(signs_and_commits, critical=True).sign(key, hashes.SHA256())
    return pkcs12.serialize_key_and_certificates(None, key, made, None, serialization.NoEncryption())


def sign(custodian: int, content: bytes, reason: str) -> bytes:
    """A PAdES signature that certifies the document against any change."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "DSA is deprecated")  # pyHanko imports it, and no key here is one
        from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
        from pyhanko.sign import fields, signers

    require_certificate(custodian)
    signer = signers.SimpleSigner.load_pkcs12_data(_path(custodian).read_bytes(), other_certs=[])
    metadata = signers.PdfSignatureMetadata(
        field_name="Custodian",
        reason=reason,
        subfilter=fields.SigSeedSubFilter.PADES,
        certify=True,
        docmdp_permissions=fields.MDPPerm.NO_CHANGES,
    )
    return signers.sign_pdf(IncrementalPdfFileWriter(io.BytesIO(content)), metadata, signer).getvalue()
