import os
from pathlib import Path
from typing import Any

from django.core.management import CommandParser

from custody.access.actors import System
from custody.access.roles import Side
from custody.access.services import find_organisation
from custody.core.messages import Refusal, msg
from custody.runtime import signing
from custody.runtime.commands import CustodyCommand, read_bytes
from reporting.periodic import issuing


class Command(CustodyCommand):
    help = "Install the certificate that signs a custodian's reports, or show the one that it has."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--custodian", required=True, metavar="NAME")
        source = parser.add_mutually_exclusive_group()
        source.add_argument("--file", type=Path, help="PKCS#12, opened with CUSTODY_CERTIFICATE_PASSPHRASE")
        source.add_argument("--self-signed", action="store_true", help="make one, for trials")

    def handle(self, *args: Any, **options: Any) -> None:
        if (custodian := find_organisation(Side.CUSTODIAN, options["custodian"])) is None:
            raise Refusal(msg("There is no custodian “{name}”.", name=options["custodian"]))
        if options["file"]:
            passphrase = os.environ.get("CUSTODY_CERTIFICATE_PASSPHRASE", "")
            issuing.install_certificate(System.OPERATOR, custodian, read_bytes(options["file"]), passphrase)
        elif options["self_signed"]:
            issuing.install_certificate(System.OPERATOR, custodian, signing.self_signed(custodian.name))
        found = signing.require_certificate(custodian.pk)
        self.answer(found._asdict())
        self.say(f"{found.subject}\nSHA-256 {found.sha256}\n{msg('Valid until')} {found.valid_until:%Y-%m-%d}")
