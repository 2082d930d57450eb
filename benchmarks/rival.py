"""Posts days of entries with django-hordak, in a Django project of its own, for `benchmarks.posting`.

It has no bulk service, so its fastest path is `bulk_create` of a day's transactions and then of their legs. Its
accounts have no subjects and its legs no quantities. Prints the legs and the seconds.
"""

import json
import pickle
import sys
import time
from pathlib import Path

import django
from django.conf import settings
from django.core.management import call_command
from django.db import transaction


def main(host: str, file: str) -> None:
    database = {"ENGINE": "django.db.backends.postgresql", "HOST": host, "NAME": "hordak", "USER": "postgres"}
    settings.configure(
        DATABASES={"default": database},
        INSTALLED_APPS=["django.contrib.contenttypes", "django.contrib.auth", "mptt", "hordak"],
        CURRENCIES=["CNY"],
        DEFAULT_CURRENCY="CNY",
    )
    django.setup()
    call_command("migrate", verbosity=0)
    from djmoney.money import Money
    from hordak.models import Account, Leg, Transaction

    days = pickle.loads(Path(file).read_bytes())
    codes = {code for day in days for *_, lines in day for code, _ in lines}
    stated = {"type": "AS", "currencies": ["CNY"]}
    accounts = {code: Account.objects.get_or_create(name=code, defaults=stated)[0] for code in codes}
    legs, started = 0, time.perf_counter()
    for day in days:
        with transaction.atomic():
            heads = Transaction.objects.bulk_create(Transaction(date=on, description=text) for on, text, _ in day)
            legs += len(
                Leg.objects.bulk_create(
                    Leg(
                        transaction=head,
                        account=accounts[code],
                        **{"debit" if amount > 0 else "credit": Money(abs(amount), "CNY")},
                    )
                    for head, (*_, lines) in zip(heads, day, strict=True)
                    for code, amount in lines
                    if amount
                )
            )
    print(json.dumps([legs, time.perf_counter() - started]))


if __name__ == "__main__":
    main(*sys.argv[1:])
