from django.db import migrations

from custody.runtime.guards import append_only


class Migration(migrations.Migration):
    dependencies = [("periodic", "0001_initial"), ("runtime", "0002_guards")]

    operations = [
        *append_only("periodic_edition"),
        *append_only("periodic_query", ["answer", "answered_by_id", "answered_at"]),
        *append_only("periodic_issue", ["is_superseded"]),
    ]
